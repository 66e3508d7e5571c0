import { dateAt, formatNumber, formatPercent, type Problem, type RunControl, type Solution } from "@headrace/core";
import { minimumRises, type Shortages, simulate } from "@headrace/simulator";

/** Years to simulate. A valley's decisions take far longer. */
const SCENARIOS = { lake: 2000, valley: 400 };

const hm3 = (value: number): string => `${Number(value.toPrecision(4))} hm3`;

function warningOf({ dams, calendar }: Problem, dam: number, under: Shortages, years: number): string {
  const { name, storage } = dams[dam];
  const step = under.steps.findIndex(({ probability }) => probability > 0);
  const [instant, least] = [step + 1, storage.min[step]];
  const when = calendar ? `on ${dateAt(calendar, instant)}` : `at instant ${instant}`;
  const which = dams.length > 1 ? ` dam: ${JSON.stringify(name)},` : "";
  return [
    `"${name}" ends a step under its \`storage.min\` in ${formatPercent(under.probability)} of years (an estimate from ${formatNumber(years)} simulated years), by up to ${hm3(under.max)}.`,
    `It first does so ${when}, the end of step ${step}, whose minimum is ${hm3(least)}.`,
    "`storage.min` only limits the releases of its own step.",
    `To make the policy keep water for it, add a constraint such as \`{use: tourist,${which} min: ${least}, at: [${instant}], probability: 0.9}\`.`,
  ].join(" ");
}

/** A warning for each lake that a policy leaves under its `storage.min`. Where no minimum varies, nothing is played. */
export async function underMinimumWarnings(
  problem: Problem,
  solution: Solution,
  { signal, onProgress, crew }: RunControl,
): Promise<string[]> {
  if (!problem.dams.some(minimumRises)) return [];
  const scenarios = SCENARIOS[problem.dams.length > 1 ? "valley" : "lake"];
  const { dams } = await simulate(solution.policy, { scenarios, signal, onProgress, crew });
  return dams.flatMap(({ underMinimum }, dam) =>
    underMinimum && underMinimum.probability > 0 ? [warningOf(problem, dam, underMinimum, scenarios)] : [],
  );
}
