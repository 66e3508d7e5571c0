// A market must answer alike every time, bend as its `breaks` say, and leave a solver's bound true.

import type { Market, Problem, Registry, Sale } from "@headrace/core";
import { measure } from "@headrace/simulator";
import type { StudyDefinition } from "@headrace/study";
import { checkRepeatable } from "./purity";
import { about, Breach, shown, slackOf, under } from "./rules";
import { solveIfFeasible, studyOf } from "./solution";

/** In MWh: past what a small study's pumps could use and its turbines make. */
const REACH = { least: -20, most: 60 };
const POINTS = 12;

const salesOf = ({ outcomes }: Problem): Omit<Sale, "energy">[] =>
  outcomes.flatMap(([{ prices }], step) => [1, 0.25].map((share) => ({ step, share, price: prices[0].price })));

const spaced = (low: number, high: number): number[] =>
  Array.from({ length: POINTS + 1 }, (_, point) => low + ((high - low) * point) / POINTS);

function checkBreaks({ gain, breaks }: Market, sale: Omit<Sale, "energy">): void {
  if (!breaks) return;
  const inside = breaks(sale).filter((energy) => energy > REACH.least && energy < REACH.most);
  const ends = [REACH.least, ...inside.sort((a, b) => a - b), REACH.most];
  for (const [index, high] of ends.slice(1).entries()) {
    const gains = spaced(ends[index], high).map((energy) => under("results", () => gain({ ...sale, energy })));
    const bends = gains.slice(2).map((third, at) => third - 2 * gains[at + 1] + gains[at]);
    const slack = slackOf(Math.max(...gains.map(Math.abs)));
    if (Math.min(...bends) < -slack && Math.max(...bends) > slack) {
      throw new Breach(
        "results",
        `In step ${sale.step} the gain is neither concave nor convex from ${shown(ends[index])} to ${shown(high)} MWh. Add to \`breaks\` the energy at which it turns.`,
      );
    }
  }
}

export async function checkMarket(study: StudyDefinition, registry: Registry): Promise<void> {
  const problems = [study, study].map((each) => studyOf(each, registry).problem);
  const [problem] = problems;
  const sales = salesOf(problem);
  const questions = sales.flatMap((sale) => spaced(REACH.least, REACH.most).map((energy) => ({ ...sale, energy })));
  checkRepeatable(problems, "`gain`", questions, ({ market }, sale) => market?.gain(sale));
  checkRepeatable(problems, "`breaks`", sales, ({ market }, sale) => market?.breaks?.(sale));
  for (const sale of sales) if (problem.market) checkBreaks(problem.market, sale);

  await about(study, async () => {
    const solved = await solveIfFeasible(studyOf(study, registry));
    if (solved?.summary.boundFor !== "true-volumes") return;
    const { bound, solver } = solved.summary;
    const steady = [0, 0.5, 1].map((share) => ({
      problem,
      start: () => null,
      remember: () => null,
      decide: (_: unknown, { step }: { step: number }) => problem.dams.map(({ release }) => share * release.max[step]),
    }));
    for (const policy of [solved.policy, ...steady]) {
      const { objective, standardError } = await measure(policy);
      if (standardError === 0 && objective > bound + slackOf(objective))
        throw new Breach(
          "agreement",
          `The bound of "${solver}" is ${shown(bound)}, and a policy reaches ${shown(objective)}.`,
        );
    }
  });
}
