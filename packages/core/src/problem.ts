import type { Calendar } from "./calendar";
import type { Automaton } from "./contracts/constraint";
import type { CriterionRule } from "./contracts/criterion";
import type { Evaporation, FinalValue, GainTerm, Production } from "./contracts/plant";
import type { Tail } from "./contracts/risk";

/** Volumes are in hm3. Bounds hold one value a step. */
export interface Dam {
  name: string;
  storage: { min: readonly number[]; max: readonly number[]; initial: number };
  /** `min` leaves the dam whenever the water is there. What the turbines cannot take of it is spill. */
  release: { min: readonly number[]; max: readonly number[] };
  production: Production;
  wearCost: number;
  arrivalCost: number;
  /** For each hm3 of `release.min` that is not there. */
  shortageCost: number;
  gainTerm?: GainTerm;
  evaporation?: Evaporation;
  finalValue: FinalValue;
  /** The index of the dam that receives this one's release and spill. */
  downstream?: number;
}

/**
 * Part of what may happen in a step. Within a block, inflows and prices are independent. The inflow weights of all
 * of a step's blocks in one regime sum to 1, and so do the price weights of each block. No weight is 0.
 */
export interface OutcomeBlock {
  /** An index into the problem's regimes; 0 if it is left out. */
  regime?: number;
  /** `volumes` holds one inflow for each dam. */
  inflows: readonly { volumes: readonly number[]; weight: number }[];
  prices: readonly { price: number; weight: number }[];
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
  automaton: Automaton;
}

export interface Criterion extends CriterionRule {
  name: string;
}

/** A Markov chain that sets which blocks apply. Each step's regime is drawn first, and every regime has blocks. */
export interface Regimes {
  names: readonly string[];
  /** The chance of each regime in the step before the year. */
  initial: readonly number[];
  /** transitions[step][regime of the step before][regime of the step] */
  transitions: readonly (readonly (readonly number[])[])[];
  /** Where the regime is told by the inflow of all dams together: by step, the most hm3 of each regime but the last. */
  limits?: readonly (readonly number[])[];
}

export interface Risk {
  name: string;
  tails: readonly Tail[];
}

/** A study with its plugins made and its defaults filled in: all that a solver sees. */
export interface Problem {
  name: string;
  steps: number;
  /** The volume step, in hm3. */
  grid: number;
  dams: readonly Dam[];
  /** One list of blocks a step. Steps are independent, but for their regimes. */
  outcomes: readonly (readonly OutcomeBlock[])[];
  constraints: readonly Constraint[];
  criterion: Criterion;
  calendar?: Calendar;
  regimes?: Regimes;
  /** Releases are made from the water in hand, before the step's inflow is seen. A regime then has one block a step. */
  releaseFirst?: boolean;
  /** Set by `withReleaseFirst`: the problem whose instant t is instant 2t of this one. */
  whole?: Problem;
  /** By instant, what a gain made then is worth at instant 0. Every gain that is reported has been multiplied by it. */
  discounts?: readonly number[];
  /** The year repeats for ever, so no final value is used. The last discount is under 1. */
  endless?: boolean;
  risk?: Risk;
}

export function lastInstant({ instants }: Constraint): number {
  return instants[instants.length - 1];
}
