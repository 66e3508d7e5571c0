import type { Observation, Step } from "./state";

/**
 * Watches a year, and says whether the constraint held. States are JSON values, and few. The methods are pure.
 * `next` sees every instant from 1 to the constraint's last; instant 0 too if it is listed, as a step without flows.
 */
export interface Automaton<State = unknown, Seen extends Observation = Step> {
  initial: State;
  next(state: State, step: Seen): State;
  holds(state: State): boolean;
  /** By how many hm3 this step misses the level, or 0. It is reported, and kept small where a criterion is indifferent. */
  miss?(state: State, step: Seen): number;
  /** Required from a plugin whose `season` is "own". */
  instants?: Iterable<number>;
  /** Storages at which the verdict turns. A default grid passes through them if it can. */
  levels?: readonly number[];
}

export interface Constraint {
  name: string;
  /** The name of its plugin, for errors. */
  use?: string;
  /** The index of the dam that it watches. */
  dam: number;
  /** The share of years in which it must hold. */
  probability: number;
  /** Ascending. The verdict falls at the last one. */
  instants: readonly number[];
  /** It may be shown less than a whole `Step`, if its plugin reads no more. */
  automaton: Automaton<unknown, Observation>;
}

export function lastInstant({ instants }: Constraint): number {
  return instants[instants.length - 1];
}

/** The same for states that are equal as JSON. */
export function keyOf(state: unknown): unknown {
  return typeof state === "object" || typeof state === "string" ? JSON.stringify(state) : state;
}
