import type { Crew } from "../contracts/crew";
import type { Policy, PolicyData } from "../contracts/policy";
import type { Limits } from "./limits";

/** One sweep maximises gain * objective + the sum of multipliers[c] * P[c holds] - toll * P[every constraint holds]. */
export type Weights = {
  /** 1, or 0 to ask only what probabilities can be reached. */
  gain: number;
  multipliers: readonly number[];
  /** Only for a conditional criterion, whose ratio it linearises; else 0. */
  toll: number;
};

/** The best policy for some weights, evaluated exactly on the grid. */
export interface Sweep {
  /** No policy makes the weighted sum larger. */
  value: number;
  /** The mean, over all years, of the gains that count; or their risk measure. */
  objective: number;
  expectedGain: number;
  probabilities: number[];
  /** The share of years that the objective is taken over: 1 unless the criterion is conditional. */
  base: number;
  /** With an endless horizon, the years that were swept. */
  years?: number;
}

export interface EngineOptions {
  kernel?: "simd" | "plain";
  limits?: Partial<Limits>;
  crew?: Crew;
  /** Nodes on the axis of the gain so far, where the criterion needs one. */
  gainPoints?: number;
}

/** Backward dynamic programming for one problem, which is compiled into tables once. */
export interface Engine {
  readonly kernel: "simd" | "plain";
  /** `pause` is awaited between steps, with the share of the sweep that is done. */
  sweep(weights: Weights, pause?: (fraction: number) => Promise<void> | undefined): Promise<Sweep>;
  /** The value tables of the latest sweep, as policy data. Later sweeps leave them as they are. */
  tables(): PolicyData;
  /** The policy that some tables of this problem describe. */
  policy(tables: PolicyData): Policy;
}
