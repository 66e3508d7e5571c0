// What a policy is worth, and the best that any could be, under a risk measure and over an endless horizon too.
import type { Policy, Problem, StepRecord } from "@headrace/core";
import { appraise, bruteForce, chanceOf } from "../brute-force";
import { drawsOf, judge, type Outcome, playAllowed, situationOf } from "../history";

export type Payoff = (year: Outcome) => number;

/** The discount at which the years still to come are left out. */
const NEGLIGIBLE = 1e-8;

/** Over an endless horizon, which is of one dam on a grid of 1 hm3, each year's final value is the worth of the next. */
function overHorizon(problem: Problem, worthOf: (year: Problem) => number): number {
  if (!problem.endless) return worthOf(problem);
  const [dam] = problem.dams;
  const years = Math.ceil(Math.log(NEGLIGIBLE) / Math.log(problem.discounts?.[problem.steps] ?? 0));
  const known = new Map<string, number>();
  function from(year: number, initial: number): number {
    if (year === years) return 0;
    const key = `${year} ${initial}`;
    const finalValue = (storage: number): number => from(year + 1, storage);
    const worth =
      known.get(key) ?? worthOf({ ...problem, dams: [{ ...dam, storage: { ...dam.storage, initial }, finalValue }] });
    known.set(key, worth);
    return worth;
  }
  return from(0, dam.storage.initial);
}

export const optimumOf = (problem: Problem, payoff: Payoff): number =>
  overHorizon(problem, (year) => bruteForce(year, payoff));

/** A policy's mean payoff. With `averse`, the problem's risk measure takes the place of each step's mean. */
export function worthOf(policy: Policy, payoff: Payoff, averse = false): number {
  const tails = averse ? policy.problem.risk?.tails : undefined;
  return overHorizon(policy.problem, (problem) => {
    function follow(history: readonly StepRecord[], previous: number, memory: unknown): number {
      if (history.length === problem.steps) return payoff(judge(problem, history));
      const groups = drawsOf(problem, history.length, previous).map((group) => {
        const releases = policy.decide(memory, situationOf(problem, history, previous, group[0]));
        const outcomes = group.map((draw) => {
          const record = playAllowed(problem, situationOf(problem, history, previous, draw), releases);
          return {
            weight: draw.weight,
            value: follow([...history, record], draw.regime, policy.remember(memory, record)),
          };
        });
        return { weight: chanceOf(group), value: appraise(outcomes, tails) };
      });
      return appraise(groups, tails);
    }
    const starts = (policy.lottery ?? [1]).flatMap((weight, member) =>
      (problem.regimes?.initial ?? [1]).map(
        (chance, regime) => chance && weight * chance * follow([], regime, policy.start(0, member)),
      ),
    );
    return starts.reduce((sum, part) => sum + part, 0);
  });
}
