import { outcomesAfter, type Problem, type Situation } from "@headrace/core";

export interface Prospect {
  inflow: readonly number[];
  chance: number;
}

/** Whether releases are chosen before the step's inflow is seen. */
export const decidesUnseen = ({ releaseFirst, target }: Problem): boolean => Boolean(releaseFirst || target);

/** The inflows that may still come, in a step whose releases are chosen before them. */
export function prospectsOf(problem: Problem, { step, regime }: Situation): Prospect[] {
  const blocks = problem.regimes?.limits
    ? outcomesAfter(problem, step, regime)
    : problem.outcomes[step].filter((block) => (block.regime ?? 0) === (regime ?? 0));
  return blocks.flatMap(({ inflows }) => inflows.map(({ volumes, weight }) => ({ inflow: volumes, chance: weight })));
}
