import type { Constraint } from "./constraint";

/** The shares of a year's gains that still count when a constraint is missed, each from 0 to 1. */
export interface Stake {
  /** Of the steps before the constraint's last instant. */
  earlier: number;
  /** Of the remaining steps, and of the final value. */
  later: number;
}

/** The objective is the mean of the gains that count. The shares of several missed constraints multiply. */
export interface CriterionRule {
  onMiss(constraint: Constraint): Stake;
  /** Takes the mean over the years in which every constraint holds, rather than over all. Every share must be 0. */
  conditional?: boolean;
}

export interface Criterion extends CriterionRule {
  name: string;
}
