import { formatPercent, hasFeature, type Policy, type Problem, type RunControl } from "@headrace/core";
import { simulate } from "@headrace/simulator";
import { moreRegimes } from "./promises";
import { mean, wilson } from "./statistics";

/** Years simulated for the promise. A valley's decisions take far longer. */
const SCENARIOS = { lake: 2000, valley: 400 };

/** The share of years in which a dam lacks water for its minimum release: under the model, and in history. */
export interface ShortageFrequency {
  dam: string;
  /** An estimate from simulated years, with its `standardError`. */
  promised: number;
  standardError: number;
  frequency: number;
  /** Wilson's, at 95%, taking the years as independent. */
  interval: [number, number];
}

/** `short[year][dam]` is the share of a year's plays that fall short. Dams with no minimum release are left out. */
export async function shortageFrequencies(
  policy: Policy,
  short: readonly (readonly number[])[],
  options: RunControl & { seed: number },
): Promise<ShortageFrequency[]> {
  if (!hasFeature(policy.problem, "minimum-release")) return [];
  const scenarios = SCENARIOS[policy.problem.dams.length > 1 ? "valley" : "lake"];
  const { dams } = await simulate(policy, { ...options, scenarios });
  return dams.flatMap(({ name, shortage }, dam) => {
    if (!shortage) return [];
    const frequency = mean(short.map((year) => year[dam]));
    const { probability: promised, standardError } = shortage;
    return [{ dam: name, promised, standardError, frequency, interval: wilson(frequency, short.length) }];
  });
}

export function shortageDoubts(shortages: readonly ShortageFrequency[], problem: Problem): string[] {
  const refit = moreRegimes(problem);
  const cure = `${refit ? `${refit}, or raise` : "Raise"} \`shortageCost\` to keep more water for it.`;
  return shortages
    .filter(({ promised, standardError, interval: [low] }) => promised + 2 * standardError < low)
    .map(
      ({ dam, promised, frequency }) =>
        `"${dam}" fell short of its minimum release in ${formatPercent(frequency, 1)} of the tested years, against ${formatPercent(promised, 1)} of simulated ones, so the model understates droughts. ${cure}`,
    );
}
