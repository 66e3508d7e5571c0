import type { Calendar } from "./calendar";
import type { Constraint } from "./constraint";
import type { Criterion } from "./criterion";
import type { Dam } from "./dam";
import type { Link } from "./link";
import type { Blocks, Market } from "./market";
import type { Uncertainty } from "./uncertainty";

/** `weight` times the mean of the worst outcomes that together have the chance `worst`. With 1, that is the mean. */
export interface Tail {
  weight: number;
  /** Above 0, and at most 1. */
  worst: number;
}

export interface Risk {
  name: string;
  tails: readonly Tail[];
}

/** What a study means, with its plugins made and its defaults filled in. It says nothing of how to solve it. */
export interface Model extends Uncertainty {
  name: string;
  steps: number;
  dams: readonly Dam[];
  /** Undefined for none. */
  links?: readonly Link[];
  /** Undefined where a step has one price. */
  blocks?: Blocks;
  /** Undefined where the energy is sold at the price. */
  market?: Market;
  constraints: readonly Constraint[];
  criterion: Criterion;
  calendar?: Calendar;
  /** The plan starts from this step, at the initial storages. Earlier steps keep their numbers, and nothing happens in them. */
  firstStep?: number;
  /** By the `slots` of `routesOf`, the delayed water that was sent before `firstStep` and is still to arrive. */
  underWay?: readonly number[];
  /** Releases are made from the water in hand, before the step's inflow is seen. A regime then has one block a step. */
  releaseFirst?: boolean;
  /** Releases are chosen before the inflow is seen, and are then cut to the water that there is. */
  target?: boolean;
  /** By instant, what a gain made then is worth at instant 0. Every gain that is reported has been multiplied by it. */
  discounts?: readonly number[];
  /** The year repeats for ever, so no final value is used. The last discount is under 1. */
  endless?: boolean;
  risk?: Risk;
}

export const discountAt = ({ discounts }: Pick<Model, "discounts">, instant: number): number =>
  discounts?.[instant] ?? 1;
