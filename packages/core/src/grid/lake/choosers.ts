// Finds again the release that a sweep chose, with the same arithmetic, from the values that it left.
import { BLOCK, createWorkspace, type GainMoves, type Workspace } from "@headrace/kernels";
import { gainAt } from "../../step/gain";
import { type Moves, padded } from "./moves";
import { fillCells, fillGainMoves, fillGainTable, gainTableShape, shareOf, type Valuation } from "./valuation";

export type Chooser = (position: number, price: number, tally: number) => number | undefined;

/** By halving, in an ascending list; -1 if it is not there. */
function indexIn(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let high = sorted.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value ? low : -1;
}

type Scratch = Workspace<{ floats: Float64Array; starts: Int32Array; choices: Uint16Array }>;

/** Shared by all policies, since each block of WebAssembly memory reserves a great deal of address space. */
let scratch: Scratch | undefined;

function scratchFor(floats: number, rows: number, choices: number): Scratch {
  const { arrays } = scratch ?? {};
  if (
    scratch &&
    arrays &&
    arrays.floats.length >= floats &&
    arrays.starts.length >= rows &&
    arrays.choices.length >= choices
  )
    return scratch;
  scratch = createWorkspace((allocate) => ({
    floats: allocate.f64(Math.max(2 * floats, arrays?.floats.length ?? 0)),
    starts: allocate.i32(Math.max(2 * rows, arrays?.starts.length ?? 0)),
    choices: allocate.u16(Math.max(2 * choices, arrays?.choices.length ?? 0)),
  }));
  return scratch;
}

/** The kernel's choices at some prices, for the positions from `from` up to `to`, by price and position. */
function chosen(
  moves: Moves,
  cells: Float64Array,
  share: number,
  prices: Float64Array,
  from: number,
  to: number,
): Uint16Array {
  const { width, varies } = moves;
  const parts = [cells, moves.energy, moves.cost, prices, prices, new Float64Array(width), moves.releases];
  const { arrays, kernels } = scratchFor(
    parts.reduce((sum, { length }) => sum + length + BLOCK, 0),
    moves.starts.length,
    prices.length * width,
  );
  let used = 0;
  const [values, energy, cost, own, weights, expected, gains] = parts.map((part) => {
    const view = arrays.floats.subarray(used, used + part.length);
    view.set(part);
    used += padded(part.length);
    return view;
  });
  const starts = arrays.starts.subarray(0, moves.starts.length);
  starts.set(moves.starts);
  kernels.chooseReleases(
    expected,
    arrays.choices,
    values,
    { starts, energy, cost, width, varies },
    { prices: own, weights },
    share,
    gains,
    from,
    to,
  );
  return arrays.choices.slice(0, prices.length * width);
}

/** After this many questions, all the choices at the study's own prices are worked out at once. */
const FEW_QUESTIONS = 6;

/** Repeats `chooseReleases`. */
function plainChooser(valuation: Valuation, step: number, standing: number, moves: Moves): Chooser {
  const { starts, varies, energy, cost } = moves;
  const stride = varies ? moves.width : 1;
  const cells = new Float64Array(moves.landingOf.length);
  fillCells(valuation, step, standing, moves, cells);
  const share = shareOf(valuation, step, standing);
  const { regime } = valuation.model.watch.standings[step][standing];
  const frames = valuation.model.steps[step].frames.filter((frame) => frame.moves === moves && frame.regime === regime);
  const known = Float64Array.from(new Set(frames.flatMap(({ prices }) => [...prices]))).sort();
  const from = BLOCK * Math.floor(Math.min(moves.width, ...frames.map((frame) => frame.from)) / BLOCK);
  const to = padded(Math.max(0, ...frames.map((frame) => frame.to)));
  let choices: Uint16Array | undefined;
  let questions = 0;
  return (position, price) => {
    const outcome = position >= from && position < to ? indexIn(known, price) : -1;
    if (outcome >= 0 && !choices && ++questions > FEW_QUESTIONS) choices = chosen(moves, cells, share, known, from, to);
    if (outcome >= 0 && choices) return choices[outcome * moves.width + position];
    let choice = 0;
    let best = -Infinity;
    for (let row = 0, at = varies ? position : 0; row < starts.length; row++, at += stride) {
      const value = cells[starts[row] + position] + share * gainAt(price, energy[at], cost[at]);
      if (value > best) {
        best = value;
        choice = row;
      }
    }
    return choice;
  };
}

/** Repeats the choice of `spreadByGain` for one position and gain. Its table covers the study's own prices only. */
function gainChooser(valuation: Valuation, step: number, standing: number, moves: Moves, table: Float64Array): Chooser {
  const { model, axis } = valuation;
  const { margin, stride } = gainTableShape(model, axis, step);
  const rows = moves.starts.length;
  const byPrice = new Map<number, GainMoves>();
  for (const frame of model.steps[step].frames) {
    for (const price of frame.moves === moves ? frame.prices : []) {
      const [fractions, bonuses, gains] = [0, 0, 0].map(() => new Float64Array(rows));
      const gainMoves = { rows, origins: new Int32Array(0), shifts: new Int32Array(rows), fractions, bonuses, gains };
      fillGainMoves(valuation, step, standing, moves, 0, [price], gainMoves);
      byPrice.set(price, gainMoves);
    }
  }
  return (position, price, tally) => {
    const gainMoves = byPrice.get(price);
    if (!gainMoves) return undefined;
    if (moves.varies) fillGainMoves(valuation, step, standing, moves, position, [price], gainMoves);
    const { shifts, fractions, bonuses } = gainMoves;
    let choice = 0;
    let best = -Infinity;
    for (let row = 0; row < rows; row++) {
      const landing = moves.landingOf[moves.starts[row] + position];
      if (landing < 0) continue;
      const at = landing * stride + margin + shifts[row] + tally - axis.first[step];
      const value = table[at] + fractions[row] * (table[at + 1] - table[at]) + bonuses[row];
      if (value > best) {
        best = value;
        choice = row;
      }
    }
    return choice;
  };
}

/** For each of a step's moves, made when it is first asked. */
export function choosersOf(valuation: Valuation, step: number, standing: number): (moves: Moves) => Chooser {
  const { model, axis } = valuation;
  const { moves: all, landings } = model.steps[step];
  const made = new Array<Chooser>(all.length);
  let table: Float64Array | undefined;
  if (model.watch.standings[step][standing].atStake) {
    const shape = gainTableShape(model, axis, step);
    table = new Float64Array(shape.stride * landings.length);
    fillGainTable(valuation, step, standing, shape, table);
  }
  return (moves) => {
    const index = all.length === 1 ? 0 : all.indexOf(moves);
    made[index] ??= table
      ? gainChooser(valuation, step, standing, moves, table)
      : plainChooser(valuation, step, standing, moves);
    return made[index];
  };
}
