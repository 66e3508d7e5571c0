import { outcomesAfter, type Problem } from "@headrace/core";
import { sum } from "../sum";

type Steps = Pick<Problem, "outcomes" | "regimes" | "firstStep">;

const mean = (values: readonly number[]): number => sum(values) / values.length;

function covariance(a: readonly number[], b: readonly number[]): number {
  const [centreA, centreB] = [mean(a), mean(b)];
  return mean(a.map((value, index) => (value - centreA) * (b[index] - centreB)));
}

/** The correlation of all dams' inflow in one step with that in the next, as a mean over the steps. */
export interface Persistence {
  record: number;
  /** 0 where steps are independent. */
  model: number;
  /** Of `record`, were the steps independent. */
  standardError: number;
}

/** The mean of some function of a step's total inflow, for each regime of the step. */
function byRegime(problem: Steps, step: number, previous: number | undefined, power: number): number[] {
  const parts = (problem.regimes?.names ?? [""]).map(() => 0);
  for (const { regime = 0, inflows } of outcomesAfter(problem, step, previous)) {
    parts[regime] += sum(inflows.map(({ volumes, weight }) => weight * sum(volumes) ** power));
  }
  return parts;
}

function modelCorrelation(problem: Steps, step: number): number {
  if (!problem.regimes) return 0;
  const moment = (at: number, power: number): number => sum(byRegime(problem, at, undefined, power));
  const variance = (at: number): number => moment(at, 2) - moment(at, 1) ** 2;
  const product = sum(
    byRegime(problem, step, undefined, 1).map((part, regime) => part * sum(byRegime(problem, step + 1, regime, 1))),
  );
  const spread = variance(step) * variance(step + 1);
  return spread > 1e-18 ? (product - moment(step, 1) * moment(step + 1, 1)) / Math.sqrt(spread) : 0;
}

/** `years` holds inflows[step][dam] for each year. Undefined if they are too few or too alike to tell. */
export function persistenceOf(
  problem: Steps,
  years: readonly (readonly (readonly number[])[])[],
): Persistence | undefined {
  const totals = problem.outcomes.map((_, step) => years.map((inflows) => sum(inflows[step])));
  const varies = (values: readonly number[]): boolean => Math.max(...values) > Math.min(...values);
  const pairs = totals.slice(1).flatMap((next, step) => {
    const own = totals[step];
    if (step < (problem.firstStep ?? 0) || !varies(own) || !varies(next)) return [];
    const record = covariance(own, next) / Math.sqrt(covariance(own, own) * covariance(next, next));
    return [{ record, model: modelCorrelation(problem, step) }];
  });
  if (pairs.length === 0 || years.length < 3) return undefined;
  return {
    record: mean(pairs.map(({ record }) => record)),
    model: mean(pairs.map(({ model }) => model)),
    standardError: 1 / Math.sqrt(pairs.length * (years.length - 1)),
  };
}
