import type { Helpers } from "@headrace/kernels";
import type { Crew } from "../contracts/crew";

/** With fewer operations in all, the work is over before a thread would have started. */
const LARGE_WORK = 1e9;

/** For one constraint. */
export const USUAL_SWEEPS = 12;

export const helpersFor = (crew: Crew | undefined, operations: number): Helpers | undefined =>
  operations > LARGE_WORK ? crew?.helpers : undefined;

/** From `first` up to `end`: one of `pieces` nearly equal parts of `count`. */
export const partOf = (count: number, piece: number, pieces: number): [first: number, end: number] => [
  Math.floor((count * piece) / pieces),
  Math.floor((count * (piece + 1)) / pieces),
];
