/** Of the water sent in a step, the share that arrives so many steps later. The shares of a journey sum to 1. */
export interface Lag {
  steps: number;
  share: number;
}

/** By the step in which the water is sent. */
export type Delay = readonly (readonly Lag[])[];

/** A way for water besides a dam's own: a canal, a second station, a pump or a withdrawal. Bounds are in hm3, one a step. */
export interface Link {
  name: string;
  /** Indices of dams. Without `to`, the water leaves the valley. */
  from: number;
  to?: number;
  /** Infinity where there is no limit. */
  max: readonly number[];
  /** A demand. Each hm3 short costs `shortageCost`. */
  min: readonly number[];
  shortageCost: number;
  /** MWh for each hm3; negative for a pump. */
  production: number;
  /** The gain for each hm3. */
  value: number;
  delay?: Delay;
}
