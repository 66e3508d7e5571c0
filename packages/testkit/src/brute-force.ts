import type { Policy, Problem, StepRecord } from "@headrace/core";
import { judge, type Outcome, playStep, situations } from "./history";

function jointReleases({ dams, grid }: Problem, step: number): number[][] {
  return dams.reduce<number[][]>(
    (partial, dam) => {
      const own = Array.from({ length: Math.floor(dam.release.max[step] / grid + 1e-9) + 1 }, (_, count) =>
        Number((count * grid).toFixed(11)),
      );
      return partial.flatMap((releases) => own.map((release) => [...releases, release]));
    },
    [[]],
  );
}

/**
 * The largest mean `payoff` of any policy whose releases are multiples of the grid, however it uses the past. It
 * walks every history, so its time is (outcomes x releases) to the power of the steps.
 */
export function bruteForce(problem: Problem, payoff: (year: Outcome) => number): number {
  const choices = problem.outcomes.map((_, step) => jointReleases(problem, step));
  function best(history: readonly StepRecord[]): number {
    if (history.length === problem.steps) return payoff(judge(problem, history));
    let mean = 0;
    for (const situation of situations(problem, history)) {
      const records = choices[history.length].flatMap((releases) => playStep(problem, situation, releases) ?? []);
      mean += situation.weight * Math.max(...records.map((record) => best([...history, record])));
    }
    return mean;
  }
  return best([]);
}

/** Every year that a policy can live, with its chance. It throws if the policy asks for an impossible release. */
export function everyYear(policy: Policy): (Outcome & { weight: number; steps: readonly StepRecord[] })[] {
  const { problem } = policy;
  function follow(history: readonly StepRecord[], memory: unknown, weight: number): ReturnType<typeof everyYear> {
    if (history.length === problem.steps) return [{ ...judge(problem, history), weight, steps: history }];
    return situations(problem, history).flatMap((situation) => {
      const releases = policy.decide(memory, situation);
      const record = playStep(problem, situation, releases);
      if (!record)
        throw new Error(`The releases ${releases.join(", ")} are impossible in ${JSON.stringify(situation)}.`);
      return follow([...history, record], policy.remember(memory, record), weight * situation.weight);
    });
  }
  return (policy.lottery ?? [1]).flatMap((weight, member) => follow([], policy.start(0, member), weight));
}
