import { formatPercent, type Problem, type Summary } from "@headrace/core";
import type { Persistence } from "@headrace/study";
import { mean, wilson } from "./statistics";
import type { TestedYear } from "./year";

/** A correlation that the model lacks counts from this size, and from two standard errors. */
const NOTABLE = 0.1;
/** The limit of `regimes.fit` in a study. */
const MOST_FITTED = 5;

/** What the solve said of a constraint, beside what history says. */
export interface Reliability {
  name: string;
  required: number;
  /** The policy's probability under the study's model. */
  promised: number;
  /** The share of the tested years in which it held. */
  frequency: number;
  /** Wilson's, at 95%, taking the years as independent. */
  interval: [number, number];
}

export function reliabilities({ constraints }: Summary, years: readonly TestedYear[]): Reliability[] {
  return constraints.map(({ name, required, probability }, index) => {
    const frequency = mean(years.map((year) => year.constraints[index].held));
    return { name, required, promised: probability, frequency, interval: wilson(frequency, years.length) };
  });
}

/** The advice to model more persistence, unless the study fits all the regimes that it may. */
export function moreRegimes({ regimes }: Problem): string | undefined {
  if (!regimes?.limits) return "Fit wet and dry regimes with `regimes: {fit: 2}`";
  const count = regimes.names.length;
  return count < MOST_FITTED ? `Fit more regimes (\`regimes: {fit: ${count + 1}}\`)` : undefined;
}

/** One warning for each promise that history puts in doubt. */
export function doubts(problem: Problem, constraints: readonly Reliability[], persistence?: Persistence): string[] {
  const { record = 0, model = 0, standardError = 0 } = persistence ?? {};
  const persists = record - model > Math.max(NOTABLE, 2 * standardError);
  const refit = moreRegimes(problem);
  const cure = refit ? `${refit}, or ask for a higher \`probability\`.` : "Ask for a higher `probability`.";
  return constraints.flatMap(({ name, promised, frequency, interval: [, high] }) => {
    const refuted = promised > high + 1e-9;
    if (frequency >= promised - 1e-9 || !(refuted || persists)) return [];
    const facts = `"${name}" held in ${formatPercent(frequency, 1)} of the tested years, against a promise of ${formatPercent(promised, 1)}`;
    if (!persists) return [`${facts}, which is above the 95% interval. Ask for a higher \`probability\`.`];
    const verdict = refuted ? "is too hopeful" : "is probably too hopeful, though chance could explain the difference";
    return [
      `${facts}. Inflows persist: one step's correlation with the next is ${record.toFixed(2)} in the record and ${model.toFixed(2)} in the model, so dry steps come in runs and the promise ${verdict}. ${cure}`,
    ];
  });
}
