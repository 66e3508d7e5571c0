import type { Automaton } from "./contracts/constraint";
import type { CriterionRule } from "./contracts/criterion";
import type { FinalValue, Production } from "./contracts/plant";

/** Volumes are in hm3. Bounds hold one value a step. */
export interface Dam {
  name: string;
  storage: { min: readonly number[]; max: readonly number[]; initial: number };
  release: { max: readonly number[] };
  production: Production;
  wearCost: number;
  arrivalCost: number;
  finalValue: FinalValue;
  /** The index of the dam that receives this one's release and spill. */
  downstream?: number;
}

/**
 * Part of what may happen in a step. Within a block, inflows and prices are independent. The inflow weights of all
 * of a step's blocks sum to 1, and so do the price weights of each block. No weight is 0.
 */
export interface OutcomeBlock {
  /** `volumes` holds one inflow for each dam. */
  inflows: readonly { volumes: readonly number[]; weight: number }[];
  prices: readonly { price: number; weight: number }[];
}

export interface Constraint {
  name: string;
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

/** A study with its plugins made and its defaults filled in: all that a solver sees. */
export interface Problem {
  name: string;
  steps: number;
  /** The volume step, in hm3. */
  grid: number;
  dams: readonly Dam[];
  /** One list of blocks a step. Steps are independent. */
  outcomes: readonly (readonly OutcomeBlock[])[];
  constraints: readonly Constraint[];
  criterion: Criterion;
}

export function lastInstant({ instants }: Constraint): number {
  return instants[instants.length - 1];
}
