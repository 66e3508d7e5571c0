// The gain of one dam in one step:
//
//   price * energy + gain terms - wearCost * release^2 - shortageCost * shortage - arrivalCost * arrivals^2
//
// Solvers tabulate the energy and the cost apart, since neither depends on the price.

import type { Dam } from "../model/dam";
import type { Link } from "../model/link";
import { discountAt, type Model } from "../model/model";
import type { Step } from "../model/state";

/** What energy sells for, less a cost. */
export const gainAt = (price: number, energy: number, cost: number): number => price * energy - cost;

export const energyOf = (dam: Dam, step: Step): number => dam.production(step.release, step);

/** All but the cost of arrivals. Plugins are shown `shown`, which stands for the same step. */
export function costOf(dam: Dam, { release, shortage }: Step, shown: Step): number {
  const cost = dam.wearCost * release * release + dam.shortageCost * shortage;
  return dam.gainTerm ? cost - dam.gainTerm(shown) : cost;
}

/** `rate` is the dam's `arrivalCost`, in the unit of `arrivals`. */
export const costOfArrivals = (rate: number, arrivals: number): number => rate * arrivals * arrivals;

export const costOfLink = ({ shortageCost, value }: Link, flow: number, shortage: number): number =>
  shortageCost * shortage - value * flow;

/** What the storage left at the end is worth at instant 0. */
export const finalValueOf = (model: Pick<Model, "discounts" | "steps">, dam: Dam, storage: number): number =>
  discountAt(model, model.steps) * dam.finalValue(storage);
