import type { Helpers } from "@headrace/kernels";
import type { Crew } from "../contracts/crew";
import type { Problem } from "../contracts/problem";

/** With fewer operations in all, the work is over before a thread would have started. */
const LARGE_WORK = 1e9;

/** To find one constraint's multiplier, or to settle an endless horizon. */
const SWEEPS_PER_UNKNOWN = 14;

/** About how many sweeps solving a problem exactly takes. */
export const usualSweeps = ({ constraints, endless }: Problem): number =>
  1 + SWEEPS_PER_UNKNOWN * (constraints.length + (endless ? 1 : 0));

export const helpersFor = (crew: Crew | undefined, operations: number): Helpers | undefined =>
  operations > LARGE_WORK ? crew?.helpers : undefined;

/** From `first` up to `end`: one of `pieces` nearly equal parts of `count`. */
export const partOf = (count: number, piece: number, pieces: number): [first: number, end: number] => [
  Math.floor((count * piece) / pieces),
  Math.floor((count * (piece + 1)) / pieces),
];
