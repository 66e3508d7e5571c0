import type { LinearRule } from "./limit";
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
  /** Where it watches the sum of several dams, all of them. `dam` is then the first. */
  dams?: readonly number[];
  /** The share of years in which it must hold. It is 0 under each of the next three. */
  probability: number;
  /** It must hold in the highest share of years that can be reached. */
  most?: boolean;
  /** In each step, only the decisions with the least `automaton.miss` are allowed. */
  hard?: boolean;
  /** For each unit of `automaton.miss`, in each step. */
  cost?: number;
  /** Where its plugin states linear limits: those, and the misses that the study allows. The automaton is derived from them. */
  linear?: LinearRule & { tolerated: number };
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
