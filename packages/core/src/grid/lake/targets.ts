// Under `decide: target` a row is chosen from the storage and the price, and each inflow then cuts it to its own water:
//
//   V[t](x, q) = E over price of max over rows of E over inflow of gain + V[t+1](x', q')
//
// The moves already hold the cut, so what is left to do here is to take the mean over inflows before the maximum.
// A regime that shows only in the inflow is part of that inner mean.
import type { Problem } from "../../contracts/problem";
import { regimeCount } from "../../model/uncertainty";
import { refuseTellingPrices, splitRegimes } from "../../release-first/problem";
import { gainAt } from "../../step/gain";
import { mixValues } from "../siblings";
import type { Frame, LakeStep, Moves, Tap } from "./moves";

/** Prices that may be seen in a step, and all that can follow them. */
export interface Sight {
  prices: Float64Array;
  weights: Float64Array;
  frames: Frame[];
  /** The known regimes in which they can be seen. */
  regimes: number[];
  /** Means over the inflows, by known regime, at `row * nodes + node`. */
  energy: Float64Array[];
  cost: Float64Array[];
}

/** One step. */
export interface Targets {
  rows: number;
  nodes: number;
  sights: Sight[];
  /** hidden[known regime][regime of the step] is the chance of the second. */
  hidden: readonly (readonly number[])[];
}

/** Adds to `sum` one inflow's part, which is `weight` times something that it leads to. */
type Part = (sum: Float64Array, frame: Frame, offset: number, weight: number) => void;

/** Turns sums by the regime of the step into means by the known regime. */
function byKnown({ hidden }: Targets, sums: Float64Array[]): Float64Array[] {
  if (hidden.some((row, known) => row[known] !== 1))
    mixValues({ regimes: { names: [], initial: [], transitions: [hidden] } }, 0, sums);
  return sums;
}

/** By known regime, the mean of `length` numbers over the inflows that can follow a sight. */
export function meansOf(targets: Targets, { frames }: Sight, length: number, add: Part): Float64Array[] {
  const sums = targets.hidden.map(() => new Float64Array(length));
  for (const frame of frames)
    for (const { offset, weight } of frame.taps) add(sums[frame.regime], frame, offset, weight);
  return byKnown(targets, sums);
}

/** Adds the inflows' shifted copies of `line` to `nodes` entries of `sum`. Four at a time saves most of the writing. */
function addShifted(sum: Float64Array, origin: number, nodes: number, line: Float64Array, taps: readonly Tap[]): void {
  let tap = 0;
  for (; tap + 4 <= taps.length; tap += 4) {
    const { offset: a, weight: ofA } = taps[tap];
    const { offset: b, weight: ofB } = taps[tap + 1];
    const { offset: c, weight: ofC } = taps[tap + 2];
    const { offset: d, weight: ofD } = taps[tap + 3];
    for (let node = 0, i = a | 0, j = b | 0, k = c | 0, l = d | 0; node < nodes; node++)
      sum[origin + node] += ofA * line[i++] + ofB * line[j++] + ofC * line[k++] + ofD * line[l++];
  }
  for (; tap < taps.length; tap++) {
    const { offset, weight } = taps[tap];
    for (let node = 0, i = offset | 0; node < nodes; node++) sum[origin + node] += weight * line[i++];
  }
}

/** By known regime, row and node: the mean of something that `lineOf` gives by position. */
function meanLines(
  targets: Targets,
  frames: readonly Frame[],
  lineOf: (frame: Frame, row: number) => Float64Array,
): Float64Array[] {
  const { rows, nodes } = targets;
  const sums = targets.hidden.map(() => new Float64Array(rows * nodes));
  for (const frame of frames)
    for (let row = 0; row < rows; row++)
      addShifted(sums[frame.regime], row * nodes, nodes, lineOf(frame, row), frame.taps);
  return byKnown(targets, sums);
}

const meanEarnings = (targets: Targets, frames: readonly Frame[], part: "energy" | "cost"): Float64Array[] =>
  meanLines(targets, frames, ({ moves }, row) => moves[part].subarray(row * moves.width));

export function targetsOf(
  problem: Problem,
  steps: readonly LakeStep[],
  nodes: number,
): { known: Pick<Problem, "regimes">; targets: Targets[] } {
  const halves = problem.regimes && splitRegimes(problem.regimes);
  const targets = steps.map(({ frames: all, moves }, step) => {
    refuseTellingPrices(problem, problem.outcomes[step]);
    const hidden = regimeCount(problem) > 1 && halves ? halves.transitions[2 * step + 1] : [[1]];
    const made: Targets = { rows: moves[0].releases.length, nodes, sights: [], hidden };
    const keys = all.map(({ prices, weights }) => `${prices} ${weights}`);
    for (const key of new Set(keys)) {
      const frames = all.filter((_, index) => keys[index] === key);
      made.sights.push({
        prices: frames[0].prices,
        weights: frames[0].weights,
        frames,
        regimes: [...new Set(frames.map(({ regime }) => regime))],
        energy: meanEarnings(made, frames, "energy"),
        cost: meanEarnings(made, frames, "cost"),
      });
    }
    return made;
  });
  const regimes = halves && { ...halves, transitions: halves.transitions.filter((_, half) => half % 2 === 0) };
  return { known: { regimes }, targets };
}

/** The sight whose tables serve a price in a known regime, if any does. */
export const sightAt = ({ sights }: Targets, regime: number, price: number): Sight | undefined =>
  sights.find(({ regimes, frames }) => regimes.includes(regime) && (frames[0].moves.covers?.(price) ?? true));

/** By known regime, row and node: the mean worth of the landings. `worthIn` gives that by landing, for a step's regime. */
export function meanWorths(targets: Targets, sight: Sight, worthIn: (regime: number) => Float64Array): Float64Array[] {
  const line = new Float64Array(sight.frames.reduce((most, { moves }) => Math.max(most, moves.count), 0));
  return meanLines(targets, sight.frames, ({ regime, from, to, moves: { starts, landingOf } }, row) => {
    const worths = worthIn(regime);
    for (let position = from | 0, start = starts[row]; position < to; position++)
      line[position] = worths[landingOf[start + position]];
    return line;
  });
}

/** A row's entry in `meanWorths`, and a share of its mean gain. */
export function targetWorth(
  { nodes }: Targets,
  { energy, cost }: Sight,
  regime: number,
  later: readonly Float64Array[],
  share: number,
  node: number,
  row: number,
  price: number,
): number {
  const entry = row * nodes + node;
  return later[regime][entry] + share * gainAt(price, energy[regime][entry], cost[regime][entry]);
}

export interface Best {
  values: Float64Array;
  choices: Uint16Array;
}

/** For each of the `count` entries that a row has in `means`, the first best of the rows in `order`. */
export function bestRows(means: Float64Array, count: number, order: Iterable<number>): Best {
  const [values, choices] = [new Float64Array(count).fill(-Infinity), new Uint16Array(count)];
  for (const row of order) {
    for (let entry = 0, at = row * count; entry < count; entry++, at++) {
      if (means[at] <= values[entry]) continue;
      values[entry] = means[at];
      choices[entry] = row;
    }
  }
  return { values, choices };
}

/** Visits each inflow that can follow a sight, from a storage node in a known regime. */
export function followTarget(
  { hidden }: Targets,
  { frames }: Sight,
  known: number,
  node: number,
  visit: (regime: number, moves: Moves, position: number, chance: number) => void,
): void {
  for (const { regime, moves, taps } of frames) {
    const chance = hidden[known][regime];
    if (chance > 0) for (const { offset, weight } of taps) visit(regime, moves, node + offset, chance * weight);
  }
}
