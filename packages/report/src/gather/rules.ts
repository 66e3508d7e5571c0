import { HeadraceError, type Problem, type RunControl, type Step, seenBy, solve } from "@headrace/core";
import { type Estimate, readingsOf, type Year } from "@headrace/simulator";
import type { Study } from "@headrace/study";
import type { RuleFindings } from "../data";
import { spreadOf } from "./reduce";
import { sumsOf } from "./sums";

/** A rule's sums are kept for at most this many years. */
const BAND_YEARS = 5000;

/** Plain levels are told in full by the storage charts. */
export const hasRules = ({ constraints }: Problem): boolean =>
  constraints.some(({ linear, hard, cost, most, dams }) => linear || hard || most || dams || cost !== undefined);

export interface RuleWatcher {
  add(year: Year): void;
  findings(): RuleFindings;
}

/** Keeps what the charts need of one rule's years. */
export function watchRule(problem: Problem, index: number): RuleWatcher {
  const { steps, firstStep = 0 } = problem;
  const constraint = problem.constraints[index];
  const season = new Set(constraint.instants);
  const sums = sumsOf(problem, constraint).map(({ of: { remembered: factor = 0, ...fields }, ...band }) => ({
    band,
    factor,
    fields: Object.entries(fields) as [keyof Step, number][],
    values: Array.from({ length: steps }, (): number[] => []),
  }));
  const misses = Array.from({ length: steps }, () => ({ count: 0, total: 0, max: 0 }));
  let years = 0;
  return {
    add(year) {
      const readings = readingsOf(problem, index, year.steps);
      for (const [step, { miss }] of readings.entries()) {
        if (miss <= 0 || step < firstStep) continue;
        misses[step].count++;
        misses[step].total += miss;
        misses[step].max = Math.max(misses[step].max, miss);
      }
      if (years++ >= BAND_YEARS) return;
      for (const { factor, fields, values } of sums) {
        for (let step = firstStep; step < steps; step++) {
          const number = readings[step]?.remembered ?? (constraint.linear?.cumulative ? 0 : undefined);
          if (factor !== 0 && (number === undefined || !season.has(step + 1))) continue;
          const seen = seenBy(constraint, year.steps[step].dams);
          values[step].push(
            fields.reduce((sum, [field, weight]) => sum + weight * seen[field], factor * (number ?? 0)),
          );
        }
      }
    },
    findings: () => ({
      bands: sums.map(({ band, values }) => ({
        ...band,
        values: values.map((all) => (all.length > 0 ? spreadOf(all) : null)),
      })),
      misses: misses.flatMap(({ count, total, max }, step) =>
        count > 0 ? { step, share: count / years, mean: total / count, max } : [],
      ),
      unmeasured: !constraint.automaton.miss,
    }),
  };
}

/** The expected gain of the same problem without one rule. Undefined if its solver does not take that. */
export async function gainWithout(
  { problem, solver }: Study,
  index: number,
  control: RunControl,
): Promise<Estimate | undefined> {
  try {
    const constraints = problem.constraints.filter((_, other) => other !== index);
    const { summary } = await solve({ ...problem, constraints }, solver, control);
    return { mean: summary.expectedGain, standardError: summary.standardError };
  } catch (error) {
    if (error instanceof HeadraceError && error.code !== "plugin") return undefined;
    throw error;
  }
}
