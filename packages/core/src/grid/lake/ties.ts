import { hasFeature } from "../../contracts/features";
import { missWeight } from "./guide";
import { type LakeModel, missOf } from "./model";
import { stepGainRange } from "./moves";
import type { TieBreak } from "./valuation";

const GAIN_WEIGHT = 1e-11;

export const NO_TIE_BREAK: TieBreak = { gain: 0, miss: 0 };

export interface Ties {
  tie: TieBreak;
  /** The most that the tie-break can take off any policy's value. Adding it keeps a bound a bound. */
  allowance: number;
}

/** Only a criterion that can lose a year's gains is ever indifferent, so the others get no tie-break. */
export function tiesOf(model: LakeModel, finalValues: Float64Array): Ties & { misses: Float64Array[] } {
  if (!hasFeature(model.problem, "gain-at-stake")) return { tie: NO_TIE_BREAK, allowance: 0, misses: [] };
  const misses = model.steps.map(
    ({ landings }) => new Float64Array(landings.map((landing) => missOf(model.problem, landing))),
  );
  let loss = -finalValues.reduce((least, value) => Math.min(least, value), 0);
  for (const step of model.steps) loss -= stepGainRange(step)[0];
  const tie = { gain: GAIN_WEIGHT, miss: GAIN_WEIGHT * missWeight(model) };
  const deepest = misses.reduce((total, row) => total + row.reduce((a, b) => Math.max(a, b), 0), 0);
  return { tie, allowance: tie.gain * loss + tie.miss * deepest, misses };
}
