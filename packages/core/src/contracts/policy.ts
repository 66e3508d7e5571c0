import type { Orders, Situation, StepRecord } from "../model/state";
import type { Problem } from "./problem";

/** A rule for releases. `Memory` is what it keeps of the year so far; the methods never alter one. */
export interface Policy<Memory = unknown> {
  readonly problem: Problem;
  /** The chance of each member, if the policy is a lottery. One member is drawn for the whole year. */
  readonly lottery?: readonly number[];
  /** What `outlook` and `worth` are counted in. The default is "gain". */
  readonly unit?: "gain" | "probability";
  /** It makes no use of the problem's grid. */
  readonly gridless?: boolean;

  /**
   * Loads what `decide` may need, and forgets any work kept from earlier decisions. Await it before the first decision of
   * a policy that `decodePolicy` gave. The functions that return a promise do so themselves.
   */
  prepare?(): Promise<void>;

  /**
   * The memory at an instant, or undefined if it depends on the year so far, which it never does at instant 0.
   * `member` indexes `lottery`, and is 0 without one.
   */
  start(instant: number, member: number): Memory | undefined;
  /** One release for each dam, and any orders for gates, links and blocks. The river cuts each down to what is possible. */
  decide(memory: Memory, situation: Situation): Orders;
  remember(memory: Memory, record: StepRecord): Memory;

  /** A year's part in the objective, for a policy that maximises something other than the problem's criterion. */
  score?(gain: number, held: readonly boolean[]): number;
  /** What the policy maximises: the worth of this step and all that follows it, multipliers included. */
  outlook?(memory: Memory, record: StepRecord): number;
  /**
   * The worth of these storages at an instant, with no constraint missed so far. Its slopes are the water values.
   * `regime` is that of the step before. Left out, the worth is the mean over regimes.
   */
  worth?(instant: number, storage: readonly number[], regime?: number): number;
}

/** What a policy file can hold: JSON, and arrays of numbers, which it stores in binary. */
export type PolicyData =
  | null
  | boolean
  | number
  | string
  | Float32Array
  | Float64Array
  | readonly PolicyData[]
  | { readonly [key: string]: PolicyData };
