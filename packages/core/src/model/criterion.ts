// A criterion maximises  E[weight * score] / E[weight],  where a year's score is a function of the gains that count in
// it, and its weight a function of which constraints held. A plugin gives any of the three parts.
import type { Constraint } from "./constraint";

/** The shares of a year's gains that still count when a constraint is missed, each from 0 to 1. */
export interface Stake {
  /** Of the steps before the constraint's last instant. */
  earlier: number;
  /** Of the remaining steps, and of the final value. */
  later: number;
}

/** `held` has one entry for each of the study's constraints. The methods are pure. */
export interface CriterionRule {
  /** Which gains count. The shares of several missed constraints multiply. */
  onMiss(constraint: Constraint): Stake;
  /** What a year is worth, in the currency of its gains. By default it is worth the gain that counts. */
  score?(gain: number, held: readonly boolean[]): number;
  /** How much a year weighs in the mean: 1 if every constraint holds, and no more after each miss. By default, 1. */
  weight?(held: readonly boolean[]): number;
  /** Short for a weight of 0 in every year with a miss. Every share must then be 0. */
  conditional?: boolean;
}

export interface Criterion extends CriterionRule {
  name: string;
}

export function weightOf(criterion: CriterionRule, held: readonly boolean[]): number {
  if (criterion.weight) return criterion.weight(held);
  return criterion.conditional && held.includes(false) ? 0 : 1;
}

/** Whether years can differ in weight, which makes the objective a ratio of two means. */
export const isRatio = ({ weight, conditional }: CriterionRule): boolean => Boolean(weight ?? conditional);
