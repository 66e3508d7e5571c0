// What one step can bring, taken alone. A short record has not seen the worst: of n years, a new one is the driest with a
// chance of 1 / (n + 1). So both tails are extended past the record, and the scores are spread by sqrt((n + 2) / (n - 4)),
// as those of a prediction from n values are. They are then shifted so that the step keeps the record's mean.
import type { Sample } from "@headrace/core";
import { mean, sumSimple } from "simple-statistics";
import { chanceUnder, scoreAt } from "./normal";
import type { Rank } from "./ranks";

/** A tail goes on at the slope of this share of the years at its end. */
const TAIL = 0.25;

/** Outcomes with the same total, which are equally likely among themselves. */
export interface Atom {
  total: number;
  samples: readonly Sample[];
  chance: number;
}

/** One more outcome past an end of the record. Each dam takes a part of the step beyond by how far it was from its mean. */
function beyond(ranks: readonly Rank[], side: -1 | 1, years: number): Omit<Atom, "chance"> | undefined {
  const inward = side < 0 ? ranks : ranks.toReversed();
  const [end, inner] = [inward[0], inward[Math.min(ranks.length - 1, Math.ceil(TAIL * ranks.length))]];
  const further = Math.abs((scoreAt(0.25 / (years + 1)) - scoreAt(1 / (years + 1))) / (end.score - inner.score));
  // A river dries up by shares, so a low flow that is above 0 stays so.
  const total =
    side < 0 && end.total >= 0
      ? end.total * (end.total / inner.total) ** further
      : end.total + further * (end.total - inner.total);
  const [{ year, values }] = end.samples;
  const all = ranks.flatMap(({ samples }) => samples);
  const leanings = values.map((value, dam) =>
    Math.max(0, side * (value - mean(all.map((sample) => sample.values[dam])))),
  );
  const moved = values.map((value, dam) => {
    const shifted = value + ((total - end.total) * leanings[dam]) / sumSimple(leanings);
    return Number((value >= 0 ? Math.max(0, shifted) : shifted).toPrecision(12));
  });
  const reached = sumSimple(moved);
  return side * (reached - end.total) > 1e-6 * Math.abs(inner.total - end.total)
    ? { total: reached, samples: [{ year, values: moved }] }
    : undefined;
}

/** Lowest first, with chances that sum to 1. */
export function marginalOf(ranks: readonly Rank[]): Atom[] {
  if (ranks.length < 2) return ranks.map((rank) => ({ ...rank, chance: 1 }));
  const years = sumSimple(ranks.map(({ samples }) => samples.length));
  const [low, high] = [beyond(ranks, -1, years), beyond(ranks, 1, years)];
  const outcomes = [...(low ? [low] : []), ...ranks, ...(high ? [high] : [])];
  // The scores between outcomes. A tail that cannot be extended, as under a dry bed, leaves its chance to the last year.
  let counted = 0.5;
  const cuts = outcomes.slice(0, -1).map((outcome) => {
    if (outcome !== low) counted += outcome.samples.length;
    return scoreAt(counted / (years + 1));
  });
  const spread = Math.sqrt((years + 2) / Math.max(1, years - 4));
  const chancesAt = (shift: number): number[] => {
    const under = [0, ...cuts.map((cut) => chanceUnder((cut - shift) / spread)), 1];
    return outcomes.map((_, index) => under[index + 1] - under[index]);
  };
  const recorded = sumSimple(ranks.map(({ total, samples }) => total * samples.length)) / years;
  let [least, most] = [-2, 2];
  while (most - least > 1e-9) {
    const shift = (least + most) / 2;
    if (sumSimple(chancesAt(shift).map((chance, index) => chance * outcomes[index].total)) < recorded) least = shift;
    else most = shift;
  }
  const chances = chancesAt(least);
  return outcomes
    .map(({ total, samples }, index) => ({ total, samples, chance: chances[index] }))
    .filter(({ chance }) => chance > 0);
}
