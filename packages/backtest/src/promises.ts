import { type Demand, formatPercent, type Summary } from "@headrace/core";
import type { Persistence, StudyDefinition } from "@headrace/study";
import { CARRIED_START, morePersistence } from "./advice";
import { type LongestRun, longestRun } from "./runs";
import { frequencyOf } from "./statistics";
import type { YearResult } from "./year";

/** A correlation that the model lacks counts from this size, and from two standard errors. */
const NOTABLE = 0.1;

/** What the solve said of a constraint, beside what history says. */
export interface Reliability extends Demand {
  name: string;
  /** The policy's probability under the study's model. */
  promised: number;
  /** The share of the tested years in which it held. */
  frequency: number;
  /** Wilson's, at 95%. Years are taken as independent, but carried ones count as fewer. */
  interval: [number, number];
  /** With `carry`: of years in which it was missed. */
  longestRun?: LongestRun;
}

export function reliabilities({ constraints }: Summary, results: readonly YearResult[], carry: boolean): Reliability[] {
  return constraints.map(({ name, required, most, hard, unitCost, missUnit, probability }, index) => {
    const held = results.map(({ tested }) => tested.constraints[index].held);
    const missed = results.map(({ tested: { year }, endings }) => ({
      year,
      failed: endings.map((ending) => !ending.held[index]),
    }));
    return {
      name,
      required,
      most,
      hard,
      unitCost,
      missUnit,
      promised: probability,
      ...frequencyOf(held, carry),
      ...(carry && { longestRun: longestRun(missed) }),
    };
  });
}

/** One warning for each promise that history puts in doubt. */
export function doubts(
  definition: StudyDefinition,
  constraints: readonly Reliability[],
  carry: boolean,
  persistence?: Persistence,
): string[] {
  const { record = 0, model = 0, standardError = 0 } = persistence ?? {};
  const persists = record - model > Math.max(NOTABLE, 2 * standardError);
  const refit = morePersistence(definition);
  const start = carry ? ` ${CARRIED_START}` : "";
  return constraints.flatMap(({ name, required, unitCost, promised, frequency, interval: [, high] }) => {
    // A hard rule, or one held as often as can be, cannot be asked for more firmly.
    const key = required !== null ? "probability" : unitCost === undefined ? undefined : "cost";
    const firmer = key ? `Ask for a higher \`${key}\`.` : "Trust the record over the promise.";
    const cure = refit ? `${refit}${key ? `, or ask for a higher \`${key}\`` : ""}.` : firmer;
    const refuted = promised > high + 1e-9;
    if (frequency >= promised - 1e-9 || !(refuted || persists)) return [];
    const facts = `"${name}" held in ${formatPercent(frequency, 1)} of the tested years, against a promise of ${formatPercent(promised, 1)}`;
    if (!persists) return [`${facts}, which is above the 95% interval.${start || ` ${firmer}`}`];
    const verdict = refuted ? "is too hopeful" : "is probably too hopeful, though chance could explain the difference";
    return [
      `${facts}. Inflows persist: one step's correlation with the next is ${record.toFixed(2)} in the record and ${model.toFixed(2)} in the model, so dry steps come in runs and the promise ${verdict}. ${cure}${start}`,
    ];
  });
}
