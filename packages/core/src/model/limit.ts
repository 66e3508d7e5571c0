import type { Step } from "./state";

/** A weighted sum of a step's fields, and of the number that a rule remembers from the step before. */
export type Weighing = Readonly<Partial<Record<Exclude<keyof Step, "instant" | "shortage"> | "remembered", number>>>;

/** A sum that must lie between two values. */
export interface Limit {
  of: Weighing;
  min?: number;
  max?: number;
}

/** A constraint as linear limits, from which its automaton is derived. Every solver can take it. The methods are pure. */
export interface LinearRule {
  /** Those of the step that ends at an instant of the season. A step misses by as much as the limit that it misses most. */
  limits(instant: number): readonly Limit[];
  /**
   * The number to remember from the step that ends at an instant, in the season or before it; undefined for none. With none
   * remembered, it counts as 0 here, and a limit that weighs it is waived unless it is `cumulative`.
   */
  remember?(instant: number): Weighing | undefined;
  /** The number is a running total, so having none is having 0. */
  cumulative?: boolean;
  /** Required from a plugin whose `season` is "own". */
  instants?: Iterable<number>;
}
