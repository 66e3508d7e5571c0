import { formatPercent, hasFeature, type Policy, type RunControl } from "@headrace/core";
import { simulate } from "@headrace/simulator";
import type { StudyDefinition } from "@headrace/study";
import { CARRIED_START, morePersistence } from "./advice";
import { type LongestRun, longestRun } from "./runs";
import { frequencyOf, scenariosFor, sum } from "./statistics";
import type { YearResult } from "./year";

/** The share of years in which a dam lacks water for its minimum release: under the model, and in history. */
export interface ShortageFrequency {
  dam: string;
  /** An estimate from simulated years, with its `standardError`. */
  promised: number;
  standardError: number;
  frequency: number;
  /** Wilson's, at 95%. Years are taken as independent, but carried ones count as fewer. */
  interval: [number, number];
  /** With `carry`: of years with a shortage. */
  longestRun?: LongestRun;
}

/** Dams with no minimum release are left out. */
export async function shortageFrequencies(
  policy: Policy,
  results: readonly YearResult[],
  carry: boolean,
  options: RunControl & { seed: number },
): Promise<ShortageFrequency[]> {
  if (!hasFeature(policy.problem, "minimum-release")) return [];
  const { dams } = await simulate(policy, { ...options, scenarios: scenariosFor(policy.problem) });
  return dams.flatMap(({ name, shortage }, dam) => {
    if (!shortage) return [];
    const shares = results.map(
      ({ endings }) =>
        sum(endings.map(({ weight, short }) => (short[dam] ? weight : 0))) / sum(endings.map(({ weight }) => weight)),
    );
    const years = results.map(({ tested: { year }, endings }) => ({
      year,
      failed: endings.map(({ short }) => short[dam]),
    }));
    const { probability: promised, standardError } = shortage;
    return [
      {
        dam: name,
        promised,
        standardError,
        ...frequencyOf(shares, carry),
        ...(carry && { longestRun: longestRun(years) }),
      },
    ];
  });
}

export function shortageDoubts(
  shortages: readonly ShortageFrequency[],
  definition: StudyDefinition,
  carry: boolean,
): string[] {
  const refit = morePersistence(definition);
  const cure = `${refit ? `${refit}, or raise` : "Raise"} \`shortageCost\` to keep more water for it.`;
  const verdict = carry ? `. ${CARRIED_START}` : ", so the model understates droughts.";
  return shortages
    .filter(({ promised, standardError, interval: [low] }) => promised + 2 * standardError < low)
    .map(
      ({ dam, promised, frequency }) =>
        `"${dam}" fell short of its minimum release in ${formatPercent(frequency, 1)} of the tested years, against ${formatPercent(promised, 1)} of simulated ones${verdict} ${cure}`,
    );
}
