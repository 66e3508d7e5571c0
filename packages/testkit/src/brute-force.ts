import { hasFeature, type Orders, type Policy, type Problem, type StepRecord, type Tail } from "@headrace/core";
import { type Draw, drawsOf, judge, type Outcome, playAllowed, playStep, situationOf } from "./history";

/** The features that the test kit's model lacks. */
export const UNJUDGED = [
  "overflow",
  "delay",
  "links",
  "arrivals-by-block",
  "market",
  "hard-rules",
  "most-probable",
] as const;

export type Valued = { weight: number; value: number };

/** Every way to give each dam a multiple of the grid, up to its limit. */
function jointFlows(limits: readonly number[], grid: number): number[][] {
  return limits.reduce<number[][]>(
    (partial, limit) => {
      const own = Array.from({ length: Math.floor(limit / grid + 1e-9) + 1 }, (_, count) =>
        Number((count * grid).toFixed(11)),
      );
      return partial.flatMap((flows) => own.map((flow) => [...flows, flow]));
    },
    [[]],
  );
}

function everyOrder({ dams, grid }: Problem, step: number): Orders[] {
  const openings = jointFlows(
    dams.map(({ gates }) => gates?.[step] ?? 0),
    grid,
  );
  return jointFlows(
    dams.map(({ release }) => release.max[step]),
    grid,
  ).flatMap((releases) => openings.map((gates) => Object.assign([...releases], { gates })));
}

export const chanceOf = (draws: readonly { weight: number }[]): number =>
  draws.reduce((sum, { weight }) => sum + weight, 0);

/** By the definition of Rockafellar and Uryasev, which needs no sorting. */
export function appraise(outcomes: readonly Valued[], tails: readonly Tail[] = [{ weight: 1, worst: 1 }]): number {
  const mean = (read: (value: number) => number): number =>
    outcomes.reduce((sum, { weight, value }) => sum + weight * read(value), 0) / chanceOf(outcomes);
  const tailMean = (worst: number): number =>
    worst === 1
      ? mean((value) => value)
      : Math.max(...outcomes.map(({ value: cut }) => cut - mean((value) => Math.max(0, cut - value)) / worst));
  return tails.reduce((sum, { weight, worst }) => sum + weight * tailMean(worst), 0);
}

/**
 * The largest mean `payoff` of any policy whose releases and gates are multiples of the grid, however it uses the past. The
 * problem's risk measure, if it has one, takes the place of each step's mean. It walks every history, so its time is
 * (outcomes x releases) to the power of the steps.
 */
export function bruteForce(problem: Problem, payoff: (year: Outcome) => number): number {
  const unknown = UNJUDGED.filter((feature) => hasFeature(problem, feature));
  if (unknown.length > 0) throw new Error(`Brute force cannot judge a study with ${unknown.join(" or ")}.`);
  const choices = problem.outcomes.map((_, step) => everyOrder(problem, step));
  const tails = problem.risk?.tails;
  function best(history: readonly StepRecord[], previous: number): number {
    if (history.length === problem.steps) return payoff(judge(problem, history));
    const worthOf = (group: readonly Draw[], releases: Orders): number => {
      const outcomes = group.flatMap((draw) => {
        const record = playStep(problem, situationOf(problem, history, previous, draw), releases);
        return record ? [{ weight: draw.weight, value: best([...history, record], draw.regime) }] : [];
      });
      return outcomes.length > 0 ? appraise(outcomes, tails) : -Infinity;
    };
    const groups = drawsOf(problem, history.length, previous).map((group) => ({
      weight: chanceOf(group),
      value: Math.max(...choices[history.length].map((releases) => worthOf(group, releases))),
    }));
    return appraise(groups, tails);
  }
  return (problem.regimes?.initial ?? [1]).reduce(
    (sum, weight, regime) => sum + (weight && weight * best([], regime)),
    0,
  );
}

/** Every year that a policy can live, with its chance. It throws if the policy asks for an impossible release. */
export function everyYear(policy: Policy): (Outcome & { weight: number; steps: readonly StepRecord[] })[] {
  const { problem } = policy;
  function follow(
    history: readonly StepRecord[],
    previous: number,
    memory: unknown,
    weight: number,
  ): ReturnType<typeof everyYear> {
    if (history.length === problem.steps) return [{ ...judge(problem, history), weight, steps: history }];
    return drawsOf(problem, history.length, previous).flatMap((group) => {
      const releases = policy.decide(memory, situationOf(problem, history, previous, group[0]));
      return group.flatMap((draw) => {
        const record = playAllowed(problem, situationOf(problem, history, previous, draw), releases);
        return follow([...history, record], draw.regime, policy.remember(memory, record), weight * draw.weight);
      });
    });
  }
  return (policy.lottery ?? [1]).flatMap((weight, member) =>
    (problem.regimes?.initial ?? [1]).flatMap((chance, regime) =>
      chance > 0 ? follow([], regime, policy.start(0, member), weight * chance) : [],
    ),
  );
}
