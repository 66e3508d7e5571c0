import { BLOCK } from "@headrace/kernels";
import type { Problem } from "../../contracts/problem";
import type { Dam } from "../../model/dam";
import { isRunOfRiver } from "../../model/routes";
import type { OutcomeBlock } from "../../model/uncertainty";
import { gainAt } from "../../step/gain";
import { FIELD } from "../../step/lazy-step";
import type { Landing } from "../automata/edge-finder";
import { rememberingRules } from "../automata/remembering";
import { endures } from "../automata/tabulate";
import type { Watch } from "../automata/watch";
import { ENDING, gainsVary, plantDetail } from "../detail";
import { inSteps, type Lattice } from "../lattice";

/**
 * The candidate releases (rows) over a run of amounts of water (positions). Position p holds the water of lattice
 * node `first + p`, and row r leads from it to landing `landingOf[starts[r] + p]`, or nowhere if that is -1.
 */
export interface Moves {
  first: number;
  count: number;
  /** `count`, rounded up for the kernels. */
  width: number;
  /**
   * Row 0 is always possible, and stands for the least release allowed. Releases ascend from it, and then come the rows
   * that open the gates. Under `decide: target`, all of a step's moves have the same rows, and each is possible everywhere.
   */
  releases: Float64Array;
  gates: Float64Array;
  /** Where the rows or their earnings are made for some prices only: whether they serve this one. */
  covers?(price: number): boolean;
  /** `energy` and `cost` are discounted. They are by row, or if this is set, at `row * width + position`. */
  varies: boolean;
  energy: Float64Array;
  cost: Float64Array;
  starts: Int32Array;
  landingOf: Int32Array;
  /** Where rules that are hard or have a cost are built in: see `LakeStep.variantOf`. A hard rule may forbid row 0. */
  variant?: number;
}

/** An inflow, as the offset from a storage node to its position among some moves. */
export interface Tap {
  offset: number;
  weight: number;
}

/** Inflows that share their prices and their moves, so that one maximisation serves them all. */
export interface Frame {
  regime: number;
  moves: Moves;
  /** The positions that its taps reach, from the first up to the second. */
  from: number;
  to: number;
  taps: Tap[];
  prices: Float64Array;
  weights: Float64Array;
}

export interface LakeStep {
  /** Every inflow has moves of its own, so a position is also the node of the storage before the step. */
  apart: boolean;
  moves: Moves[];
  frames: Frame[];
  landings: Landing[];
  /** Each landing's `position`, for the loops that visit every cell. */
  positions: Float64Array;
  /** By standing, the variant of the moves that it takes. Without it, all take the same. */
  variantOf?: number[];
}

export const isOpenTo = ({ variantOf }: LakeStep, standing: number, { variant }: Moves): boolean =>
  variantOf?.[standing] === variant;

/** Whether a frame is one of a standing's. */
export const serves = (
  { steps, watch }: { steps: readonly LakeStep[]; watch: Watch },
  step: number,
  standing: number,
  { regime, moves }: Frame,
): boolean => regime === watch.standings[step][standing].regime && isOpenTo(steps[step], standing, moves);

/** A step's frames for one variant of its moves. */
export const firstFrames = ({ frames }: LakeStep): Frame[] => frames.filter(({ moves }) => !moves.variant);

/** Whether the policy follows the automata on true numbers. */
export const isTracked = (problem: Problem): boolean =>
  problem.constraints.some(endures) || rememberingRules(problem).length > 0;

/** Whether each inflow needs moves of its own, for constraints that need this `detail`. */
export function needsApart(problem: Problem, step: number, detail: number): boolean {
  const telling = isTracked(problem) ? FIELD.before | FIELD.inflow : ~ENDING;
  return (detail & telling) !== 0 || isApart(problem, step);
}

/** Whether production or gains tell the storage before a step from its inflow. */
const isApart = (problem: Problem, step: number): boolean =>
  (plantDetail(problem, 0, step) & (FIELD.before | FIELD.inflow)) !== 0;

/** Whether a row's gain depends on the water that it is taken from. */
export function rowsVary({ dams: [dam], blocks, target }: Problem, step: number): boolean {
  return target === true || gainsVary(dam, step) || (blocks !== undefined && isRunOfRiver(dam));
}

/** The highest node that the water of a step can reach. */
export function topOf({ outcomes }: Problem, step: number, { grid, size }: Lattice): number {
  let wettest = -Infinity;
  for (const { inflows } of outcomes[step]) for (const { volumes } of inflows) wettest = Math.max(wettest, volumes[0]);
  return Math.ceil(inSteps(wettest, grid)) + size - 1;
}

export const padded = (count: number): number => Math.ceil(count / BLOCK) * BLOCK;

/**
 * A block's inflows in grid steps, in runs whose water overlaps. One that is off the grid is shared between its two
 * neighbours, which keeps its mean.
 */
export function inflowRuns(
  { inflows }: Pick<OutcomeBlock, "inflows">,
  { grid, size }: Lattice,
  apart: boolean,
): Tap[][] {
  const weights = new Map<number, number>();
  for (const { volumes, weight } of inflows) {
    const steps = inSteps(volumes[0], grid);
    const low = Math.floor(steps);
    weights.set(low, (weights.get(low) ?? 0) + weight * (1 - (steps - low)));
    if (steps > low) weights.set(low + 1, (weights.get(low + 1) ?? 0) + weight * (steps - low));
  }
  const runs: Tap[][] = [];
  let previous = -Infinity;
  for (const [offset, weight] of [...weights].sort((a, b) => a[0] - b[0])) {
    if (apart || offset - previous > size) runs.push([]);
    runs[runs.length - 1].push({ offset, weight });
    previous = offset;
  }
  return runs;
}

/** The largest release worth a row, in grid steps, when the water reaches node `top` at most. */
export function rowsUpTo(dam: Dam, step: number, { grid }: Lattice, top: number): number {
  return Math.max(0, Math.min(inSteps(dam.release.max[step], grid), top));
}

export function gainOf({ varies, width, energy, cost }: Moves, row: number, position: number, price: number): number {
  const entry = varies ? row * width + position : row;
  return gainAt(price, energy[entry], cost[entry]);
}

/** The least and the most that a row earns, from any position and at any of a frame's prices. */
export function gainRange({ moves, prices }: Frame, row: number): [number, number] {
  const [cheapest, dearest] = [Math.min(...prices), Math.max(...prices)];
  let least = Infinity;
  let most = -Infinity;
  for (let position = 0; position < (moves.varies ? moves.count : 1); position++) {
    const [low, high] = [gainOf(moves, row, position, cheapest), gainOf(moves, row, position, dearest)];
    least = Math.min(least, low, high);
    most = Math.max(most, low, high);
  }
  return [least, most];
}

/** The least and the most that a step earns, with 0 between them. */
export function stepGainRange({ frames }: LakeStep): [number, number] {
  let [least, most] = [0, 0];
  for (const frame of frames) {
    for (const row of frame.moves.starts.keys()) {
      const [low, high] = gainRange(frame, row);
      [least, most] = [Math.min(least, low), Math.max(most, high)];
    }
  }
  return [least, most];
}
