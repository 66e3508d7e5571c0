// The best chance of earning at least the need d and holding every constraint, from storage x and standing q:
//
//   W[T](x, q, d) = 1 if finalValue(x) >= d and nothing was missed, else 0
//   W[t](x, q, d) = E over inflow and price of max over release of W[t+1](x', q', d - gain)
//
// Only the need matters, not the target or the gain so far, so one sweep answers every target.

import { formatNumber, type Problem } from "@headrace/core";
import {
  checkSize,
  type Frame,
  families,
  firstFrames,
  gainOf,
  lakeSize,
  mixValues,
  overRegimes,
  type Size,
  serves,
  stepGainRange,
} from "@headrace/core/tables";
import {
  type Allocator,
  createWorkspace,
  type NeedMoves,
  WIDE_BLOCK,
  type Workspace,
  workspaceBytes,
} from "@headrace/kernels";
import { chanceAt, type NeedAxis, nodesOf, type Rounding } from "./axis";
import { GAIN_NOISE, type Settings, type ViabilityModel } from "./model";
import { type TargetArrays, targetWeigher } from "./target";

/** Targets are weighed at every need, and each sum goes through memory, so each of their operations counts as so many. */
const TARGET_COST = 10;

/** A step's table by landing and need: entry 0 of a landing is `margin` nodes below the step's own axis. */
interface Shape {
  margin: number;
  stride: number;
}

export interface SweepArrays extends TargetArrays {
  /** By instant and standing, then by storage node and need node. */
  values: Float32Array[][];
  shapes: Shape[];
  weights: Float64Array[][];
  table: Float32Array;
  line: Float32Array;
  moves: NeedMoves;
  /** For the forward pass; empty without one. `landed` is laid out like `table`. */
  masses: Float64Array[][];
  landed: Float64Array;
  massLine: Float64Array;
}

export interface Sweeper extends Workspace<SweepArrays> {
  model: ViabilityModel;
  axis: NeedAxis;
}

/** What must outlast the sweep: the first instant, all of them, or all and room to evaluate a policy. */
export type Keep = "start" | "tables" | "policy";

function shapeOf({ steps }: ViabilityModel, axis: NeedAxis, step: number): Shape {
  const [least, most] = stepGainRange(steps[step]);
  const margin = nodesOf(axis, most, "up");
  return { margin, stride: margin + axis.count[step] - nodesOf(axis, least, "down") };
}

function layOut(model: ViabilityModel, axis: NeedAxis, keep: Keep, allocate: Allocator): SweepArrays {
  const { steps, lattice, watch } = model;
  const shapes = steps.map((_, step) => shapeOf(model, axis, step));
  const table = Math.max(...steps.map(({ landings }, step) => landings.length * shapes[step].stride));
  const moves = steps
    .flatMap(({ frames }) => frames)
    .reduce((most, { moves, prices }) => Math.max(most, moves.starts.length * prices.length), 0);
  const deepest = Math.max(...axis.count);
  const widest = Math.max(...watch.standings.map(({ length }) => length));
  const pair = <Item>(make: () => Item): Item[][] => [0, 1].map(() => Array.from({ length: widest }, make));
  const rotating = keep === "start" ? pair(() => allocate.f32(lattice.size * deepest)) : undefined;
  const means = deepest * Math.max(0, ...(model.targets ?? []).map(({ rows }) => rows));
  const forward = keep === "policy" ? 1 : 0;
  return {
    values: watch.standings.map((standings, instant) =>
      standings.map(({ forfeit }, standing) => {
        const length = forfeit ? 0 : lattice.size * axis.count[instant];
        return rotating?.[instant % 2][standing].subarray(0, length) ?? allocate.f32(length);
      }),
    ),
    shapes,
    weights: steps.map(({ frames }) => frames.map(({ weights }) => allocate.f64(weights))),
    table: allocate.f32(table),
    line: allocate.f32(deepest),
    moves: { rows: 0, offsets: allocate.i32(moves), gains: allocate.f64(moves) },
    byRegime: (model.targets?.[0].hidden ?? []).map(() => ({ table: allocate.f32(table), means: allocate.f32(means) })),
    mixed: allocate.f32(means),
    masses: pair(() => allocate.f64(forward * lattice.size * deepest)),
    landed: allocate.f64(forward * table),
    massLine: allocate.f64(forward * deepest),
  };
}

export function sweepSize(model: ViabilityModel, axis: NeedAxis, keep: Keep): Size {
  let operations = 0;
  model.steps.forEach((compiled, step) => {
    const open = model.watch.standings[step].filter(({ forfeit, regime }) => !forfeit && regime === 0).length;
    for (const { moves, prices, taps } of firstFrames(compiled)) {
      const positions = model.targets ? TARGET_COST * taps.length * model.lattice.size : moves.count;
      operations += open * positions * moves.starts.length * prices.length * axis.count[step];
    }
  });
  return {
    bytes: workspaceBytes((allocate) => layOut(model, axis, keep, allocate)),
    operations,
    cause: `${formatNumber(model.lattice.size)} storage levels, each with ${formatNumber(Math.max(...axis.count))} gain points`,
    cure: "raise `solver.gainStep`",
  };
}

/** Refuses a grid on which targets could not be weighed at so many gain points, before any table is built. */
export function checkTargets(problem: Problem, points: number, limits: Settings["limits"]): void {
  if (!problem.target) return;
  const { bytes, byGain, cause } = lakeSize(problem);
  const operations = TARGET_COST * byGain * points;
  checkSize(
    problem,
    { bytes, operations, cause: `${cause}, each set as a target for ${formatNumber(points)} gain points` },
    limits,
  );
}

export function createSweeper(
  model: ViabilityModel,
  axis: NeedAxis,
  keep: Keep,
  { kernel, limits }: Settings,
): Sweeper {
  checkSize(model.problem, sweepSize(model, axis, keep), limits);
  return { model, axis, ...createWorkspace((allocate) => layOut(model, axis, keep, allocate), kernel) };
}

/** Fills the table with the chance after each landing. */
export function fillTable(
  { model, axis, arrays }: Sweeper,
  step: number,
  standing: number,
  table = arrays.table,
): void {
  const { margin, stride } = arrays.shapes[step];
  const count = axis.count[step + 1];
  const lowest = axis.first[step] - margin;
  const shift = axis.first[step + 1] - lowest;
  const [from, to] = [shift, shift + count].map((entry) => Math.max(0, Math.min(stride, entry)));
  model.steps[step].landings.forEach(({ position }, landing) => {
    const later = arrays.values[step + 1][model.watch.edges[step][model.watch.edgeOf[step][standing][landing]].to];
    const row = table.subarray(landing * stride, (landing + 1) * stride);
    row.fill(chanceAt(axis, step + 1, later, position, -Infinity), 0, from).fill(0, later.length > 0 ? to : from);
    if (later.length === 0 || to === from) return;
    if (Number.isInteger(position))
      row.set(later.subarray(position * count + from - shift, position * count + to - shift), from);
    else
      for (let entry = from; entry < to; entry++)
        row[entry] = chanceAt(axis, step + 1, later, position, lowest + entry);
  });
}

/** Sets the moves of one price from a position, taking rows in the order given. */
export function aimMoves(
  { axis, arrays }: Sweeper,
  step: number,
  { moves, prices }: Frame,
  position: number,
  outcome: number,
  rows: readonly number[],
  rounding: Rounding,
): void {
  const { margin, stride } = arrays.shapes[step];
  arrays.moves.rows = rows.length;
  for (let index = 0, move = outcome * rows.length; index < rows.length; index++, move++) {
    const row = rows[index];
    const gain = gainOf(moves, row, position, prices[outcome]);
    arrays.moves.offsets[move] =
      moves.landingOf[moves.starts[row] + position] * stride + margin - nodesOf(axis, gain, rounding);
    arrays.moves.gains[move] = gain;
  }
}

export const possibleRows = ({ moves }: Frame, position: number): number[] =>
  [...moves.starts.keys()].filter((row) => moves.landingOf[moves.starts[row] + position] >= 0);

function stepBack(sweeper: Sweeper, step: number, standing: number, rounding: Rounding): void {
  const { model, axis, arrays, kernels } = sweeper;
  const { line, table, moves } = arrays;
  const count = axis.count[step];
  const values = arrays.values[step][standing].fill(0);
  fillTable(sweeper, step, standing);
  model.steps[step].frames.forEach((frame, index) => {
    if (!serves(model, step, standing, frame)) return;
    const weights = arrays.weights[step][index];
    const solve = (from: number, to: number): void => kernels.chooseByNeed(line, table, moves, weights, from, to);
    /** The first block at which a test fails. Chances only fall as the need grows, so it can be bisected. */
    const firstBlock = (low: number, passes: (block: number) => boolean): number => {
      let high = count;
      for (let from = low; from < high; ) {
        const middle = from + WIDE_BLOCK * Math.floor((high - from) / WIDE_BLOCK / 2);
        solve(middle, middle + WIDE_BLOCK);
        if (passes(middle)) from = middle + WIDE_BLOCK;
        else high = middle;
      }
      return high;
    };
    for (let position = frame.from; position < frame.to; position++) {
      const rows = possibleRows(frame, position);
      for (const outcome of frame.prices.keys()) aimMoves(sweeper, step, frame, position, outcome, rows, rounding);
      solve(0, WIDE_BLOCK);
      const [top] = line;
      const from = firstBlock(0, (block) => line[block + WIDE_BLOCK - 1] === top);
      const to = firstBlock(from, (block) => line[block] > 0);
      line.fill(top, 0, from).fill(0, to, count);
      solve(from, to);
      for (const { offset, weight } of frame.taps) {
        const node = position - offset;
        if (node >= 0 && node < model.lattice.size) kernels.addScaled32(values, node * count, line, weight, count);
      }
    }
  });
}

/** Fills the tables of a standing's siblings, and gives what weighs targets against them. */
export function weighTargets(
  sweeper: Sweeper,
  step: number,
  family: number,
  rounding: Rounding,
): ReturnType<typeof targetWeigher> {
  for (const [regime, { table }] of sweeper.arrays.byRegime.entries()) fillTable(sweeper, step, family + regime, table);
  return targetWeigher(sweeper, step, sweeper.arrays.shapes[step], rounding);
}

/** Under `decide: target` the mean over inflows comes before the maximum. It leaves the tables by the known regime. */
function stepTargetsBack(sweeper: Sweeper, step: number, family: readonly number[], rounding: Rounding): void {
  const { model, axis, arrays, kernels } = sweeper;
  const { rows, nodes, sights } = (model.targets ?? [])[step];
  const { line, moves } = arrays;
  const count = axis.count[step];
  const values = family.map((standing) => arrays.values[step][standing].fill(0));
  const weigh = weighTargets(sweeper, step, family[0], rounding);
  moves.rows = rows;
  for (let row = 0; row < rows; row++) moves.offsets[row] = row * count;
  for (const sight of sights) {
    const weights = arrays.weights[step][model.steps[step].frames.indexOf(sight.frames[0])];
    for (let node = 0; node < nodes; node++) {
      for (const [outcome, price] of sight.prices.entries()) {
        const chancesIn = weigh(sight, node, price);
        for (const known of sight.regimes) {
          kernels.chooseByNeed(line, chancesIn(known), moves, weights.subarray(outcome, outcome + 1), 0, count);
          kernels.addScaled32(values[known], node * count, line, 1, count);
        }
      }
    }
  }
}

/** Runs the recursion, and returns the chance from the start of the year by need node. */
export async function sweep(
  sweeper: Sweeper,
  rounding: Rounding,
  { checkpoint }: Settings,
): Promise<(need: number) => number> {
  const { model, axis, arrays } = sweeper;
  const { length: steps } = model.steps;
  const count = axis.count[steps];
  for (const values of arrays.values[steps]) {
    values.fill(0);
    for (const [node, value] of model.finalValues.entries()) {
      const met = Math.floor((value + GAIN_NOISE - axis.origin) / axis.spacing) - axis.first[steps] + 1;
      values.fill(1, node * count, node * count + Math.max(0, Math.min(count, met)));
    }
  }
  for (let step = steps - 1; step >= 0; step--) {
    for (const family of families(model.problem, arrays.values[step])) {
      await checkpoint(`${formatNumber(count)} gain points, rounded ${rounding}`, 1 - (step + 1) / steps);
      if (model.watch.standings[step][family[0]].forfeit) continue;
      const tables = family.map((standing) => arrays.values[step][standing]);
      if (model.targets) stepTargetsBack(sweeper, step, family, rounding);
      else for (const standing of family) stepBack(sweeper, step, standing, rounding);
      mixValues(model.known, step, tables);
    }
  }
  const first = arrays.values[0].map((table) => table.slice());
  return (need) =>
    Math.min(
      1,
      overRegimes(model.problem, 0, undefined, (regime) => chanceAt(axis, 0, first[regime], model.start, need)),
    );
}

/** The most by which 32-bit sums can be off, as a share of a chance. */
export function floatError({ steps }: ViabilityModel): number {
  return (
    2 ** -24 *
    steps.reduce(
      (sum, step) =>
        sum + firstFrames(step).reduce((terms, { taps, prices }) => terms + taps.length + prices.length + 4, 0),
      0,
    )
  );
}
