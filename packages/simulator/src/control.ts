// Control variates for a valley's gain. Each step's inflows bring more or less than their mean, and the policy's own
// values say roughly what that is worth from the storages of the moment. The sum of these surprises has mean 0 exactly,
// however rough the values are, and moves with the gain. So has its square less its expected variance, which catches
// the curvature that a long valley's values miss.
import type { Policy } from "@headrace/core";
import type { Year } from "./year";

/** With more inflow outcomes in a step, the control costs more than the years that it saves. */
const MOST_OUTCOMES = 40;

export function luckOf({
  problem,
  worth,
  unit,
}: Policy): ((year: Year, inflows: readonly (readonly number[])[]) => [number, number]) | undefined {
  const { dams } = problem;
  const outcomes = problem.outcomes.map((blocks) => blocks.flatMap(({ inflows }) => inflows));
  if (
    !worth ||
    unit === "probability" ||
    dams.length < 2 ||
    problem.regimes ||
    outcomes.some(({ length }) => length > MOST_OUTCOMES)
  )
    return undefined;
  const floors = dams.map(({ storage }) => Math.min(...storage.min));
  const tops = dams.map(({ storage }) => Math.max(...storage.max));
  const typical = outcomes.map((inflows) =>
    dams.map(
      (_, dam) =>
        problem.grid *
        Math.round(inflows.reduce((sum, { volumes, weight }) => sum + weight * volumes[dam], 0) / problem.grid),
    ),
  );
  const [inside, mirrored] = [[...floors], [...floors]];

  /** Beyond a lake's bounds the values are continued by reflection, which keeps their slope. */
  const worthWith = ({ steps }: Year, step: number, volumes: readonly number[]): number => {
    let beyond = false;
    for (let dam = 0; dam < dams.length; dam++) {
      const storage = steps[step].dams[dam].before + volumes[dam] - typical[step][dam];
      inside[dam] = Math.max(floors[dam], Math.min(tops[dam], storage));
      mirrored[dam] = Math.max(floors[dam], Math.min(tops[dam], 2 * inside[dam] - storage));
      beyond ||= mirrored[dam] !== inside[dam];
    }
    return beyond ? 2 * worth(step, inside) - worth(step, mirrored) : worth(step, inside);
  };

  return (year, seen) => {
    let [luck, variance] = [0, 0];
    for (const [step, inflows] of outcomes.entries()) {
      const worths = inflows.map(({ volumes }) => worthWith(year, step, volumes));
      const mean = inflows.reduce((sum, { weight }, index) => sum + weight * worths[index], 0);
      luck += worths[inflows.findIndex(({ volumes }) => volumes === seen[step])] - mean;
      variance += inflows.reduce((sum, { weight }, index) => sum + weight * (worths[index] - mean) ** 2, 0);
    }
    return [luck, luck ** 2 - variance];
  };
}

/** What is left of `values` once a least-squares fit on controls of mean 0 is taken off. */
export function controlled(values: readonly number[], controls: readonly (readonly number[])[]): readonly number[] {
  const [first, ...others] = controls;
  if (!first) return values;
  const mean = first.reduce((sum, each) => sum + each, 0) / first.length;
  const along = (series: readonly number[]): number =>
    series.reduce((sum, each, index) => sum + each * (first[index] - mean), 0);
  const spread = along(first);
  const varies = spread > 1e-12 * first.reduce((sum, each) => sum + each ** 2, 0);
  const without = (series: readonly number[]): number[] => {
    const slope = varies ? along(series) / spread : 0;
    return series.map((each, index) => each - slope * first[index]);
  };
  return controlled(without(values), others.map(without));
}
