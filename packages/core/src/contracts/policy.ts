import type { Problem } from "../problem";
import type { Observation } from "./constraint";

/** What the operator knows when deciding. Lists follow the problem's dams. */
export interface Situation {
  step: number;
  storage: readonly number[];
  inflow: readonly number[];
  price: number;
  /** With regimes: the latest that is known. That is the step's own, unless it shows only in an inflow not yet seen. */
  regime?: number;
}

export interface DamRecord extends Observation {
  readonly inflow: number;
  readonly arrivals: number;
  readonly evaporation: number;
  /** The part of `release.min` that was not there. */
  readonly shortage: number;
  readonly gain: number;
}

/** What happened in a step. */
export interface StepRecord {
  readonly step: number;
  readonly price: number;
  /** That of the situation. */
  readonly regime?: number;
  readonly gain: number;
  readonly dams: readonly DamRecord[];
}

/** A rule for releases. `Memory` is what it keeps of the year so far; the methods never alter one. */
export interface Policy<Memory = unknown> {
  readonly problem: Problem;
  /** The chance of each member, if the policy is a lottery. One member is drawn for the whole year. */
  readonly lottery?: readonly number[];
  /** What `outlook` and `worth` are counted in. The default is "gain". */
  readonly unit?: "gain" | "probability";

  /**
   * The memory at an instant, or undefined if it depends on the year so far, which it never does at instant 0.
   * `member` indexes `lottery`, and is 0 without one.
   */
  start(instant: number, member: number): Memory | undefined;
  /** One release for each dam. The river cuts a release down to what is possible. */
  decide(memory: Memory, situation: Situation): readonly number[];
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
