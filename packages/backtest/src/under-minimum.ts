import { formatPercent, type Problem } from "@headrace/core";
import { depthUnderMinimum, minimumRises, type Play } from "@headrace/simulator";
import { frequencyOf, sum } from "./statistics";

/** One dam in one year: the share of the plays in which a step ends under `storage.min`, and the most hm3 under it. */
export interface YearUnderMinimum {
  dam: string;
  share: number;
  max: number;
}

/** The same over all the tested years. */
export interface UnderMinimum {
  dam: string;
  frequency: number;
  /** Wilson's, at 95%. Years are taken as independent, but carried ones count as fewer. */
  interval: [number, number];
  max: number;
  /** Those in which it happens, in at least one play. */
  years: number[];
}

/** For each dam whose `storage.min` varies. */
export function yearUnderMinimum({ dams }: Problem, plays: readonly Play[]): YearUnderMinimum[] {
  return dams.flatMap((dam, index) => {
    if (!minimumRises(dam)) return [];
    const depths = plays.map(({ steps }) =>
      Math.max(...steps.map((record) => depthUnderMinimum(dam, record.step, record.dams[index].storage))),
    );
    const weights = plays.map(({ weight }) => weight);
    const share = sum(weights.filter((_, play) => depths[play] > 0)) / sum(weights);
    return [{ dam: dam.name, share, max: depths.reduce((most, depth) => Math.max(most, depth), 0) }];
  });
}

export function underMinimumOver(
  tested: readonly { year: number; underMinimum: YearUnderMinimum[] }[],
  carry: boolean,
): UnderMinimum[] {
  return tested[0].underMinimum.map(({ dam }, index) => {
    const own = tested.map(({ year, underMinimum }) => ({ year, ...underMinimum[index] }));
    return {
      dam,
      ...frequencyOf(
        own.map(({ share }) => share),
        carry,
      ),
      max: Math.max(...own.map(({ max }) => max)),
      years: own.filter(({ share }) => share > 0).map(({ year }) => year),
    };
  });
}

export const underMinimumWarnings = (dams: readonly UnderMinimum[]): string[] =>
  dams
    .filter(({ frequency }) => frequency > 0)
    .map(
      ({ dam, frequency, max, years }) =>
        `"${dam}" ended a step under its \`storage.min\` in ${formatPercent(frequency, 1)} of the tested years, first in ${years[0]}, by up to ${Number(max.toPrecision(4))} hm3. \`storage.min\` only limits the releases of its own step. To make the policy keep water for it, add a constraint such as \`tourist\`.`,
    );
