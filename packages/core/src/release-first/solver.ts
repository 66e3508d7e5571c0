import type { Policy, PolicyData } from "../contracts/policy";
import type { Problem } from "../contracts/problem";
import type { Solver } from "../contracts/solver";
import type { StepRecord } from "../model/state";
import { firstHalf, firstHalves, playHalves } from "../step/halves";
import { createRiver } from "../step/river";
import { splitProblem } from "./problem";

function wholePolicy(problem: Problem, policy: Policy): Policy {
  const river = createRiver(policy.problem);
  const { outlook, worth } = policy;
  const gated = problem.dams.some(({ gates }) => gates);

  function halvesOf({ step, price, dams }: StepRecord, regime?: number): [StepRecord, StepRecord] {
    const situation = {
      step,
      price,
      regime,
      storage: dams.map(({ before }) => before),
      inflow: dams.map(({ inflow }) => inflow),
    };
    const releases = dams.map(({ release }) => release);
    const orders = gated ? Object.assign(releases, { gates: dams.map(({ gates = 0 }) => gates) }) : releases;
    const [first, second] = playHalves(river.advance, situation, orders);
    // A storage that was observed counts for more than one worked out from the flows.
    return [first, { ...second, dams: second.dams.map((dam, index) => ({ ...dam, storage: dams[index].storage })) }];
  }

  return {
    ...policy,
    problem,
    start: (instant, member) => policy.start(2 * instant, member),
    decide: (memory, situation) => policy.decide(memory, firstHalf(situation)),
    remember: (memory, record) => halvesOf(record).reduce((sofar, half) => policy.remember(sofar, half), memory),
    outlook:
      outlook && ((memory, record) => outlook(memory, firstHalves.get(record) ?? halvesOf(record, record.regime)[0])),
    worth: worth && ((instant, storage, regime) => worth(2 * instant, storage, regime)),
  };
}

/** Makes a solver support `release-first`, by giving it each step as two: the release, and then the inflow. */
export function withReleaseFirst<Data extends PolicyData>(solver: Solver<Data>): Solver<Data> {
  const { reaches } = solver;
  return {
    jobs: solver.jobs,
    reaches: reaches && ((problem, checkpoint) => reaches.call(solver, splitProblem(problem), checkpoint)),
    check: (problem, choosing) => solver.check?.(splitProblem(problem), choosing),
    async solve(problem, checkpoint, hints) {
      const result = await solver.solve(splitProblem(problem), checkpoint, hints);
      if (!problem.releaseFirst || !result.ruleCurves) return result;
      const afterRelease = result.ruleCurves.filter(({ instant }) => instant % 2 === 1);
      return { ...result, ruleCurves: afterRelease.map((point) => ({ ...point, instant: (point.instant + 1) / 2 })) };
    },
    restore(problem, data) {
      const policy = solver.restore(splitProblem(problem), data);
      return problem.releaseFirst ? wholePolicy(problem, policy) : policy;
    },
  };
}
