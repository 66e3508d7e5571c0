// The valley's optimum is at most the sum of the subproblems' values, less multipliers . required probabilities,
// whatever the prices are. This looks for the prices and multipliers that make that sum least.
import { type Checkpoint, type Crew, HeadraceError, type Iteration, isOnGrid } from "@headrace/core";
import { alone, costOfArrivals, idleStep, type ValleyModel } from "@headrace/core/tables";
import type { Outlook } from "./jobs";
import { gradientSteps, lbfgs, type Point } from "./minimise";
import type { Scenes } from "./scenes";
import { type Prices, subproblemSolver, zeroSlopes } from "./subproblem";

/** Off the grid, the bound is only as good as the interpolation. */
const TOLERANCE = { exact: 2e-6, interpolated: 5e-5 };

export interface DualOptions {
  method: "lbfgs" | "gradient";
  step?: number;
  iterations: number;
  tolerance?: number;
  crew?: Crew;
}

export interface Coordinates {
  prices: Prices;
  multipliers: number[];
}

export interface Dual extends Coordinates {
  bound: number;
  history: Iteration[];
  /** It stopped at the limit of iterations, rather than because the bound had settled. */
  exhausted: boolean;
}

/** What water is worth to the dams below a link, if each turbines it at the year's mean price. */
export function startingPrices({ problem, order }: ValleyModel, { chances, frames }: Scenes): Prices {
  const price = frames.flat().reduce((sum, frame) => sum + frame.price / frames.flat().length, 0);
  const worth: number[] = [];
  for (const dam of order.toReversed()) {
    const { downstream } = problem.dams[dam];
    const below = problem.dams[downstream ?? dam];
    const [release, storage] = [Math.max(...below.release.max), below.storage.initial];
    const energy = below.production(release, { ...idleStep(1, storage), release });
    worth[dam] = downstream === undefined ? 0 : worth[downstream] + (release > 0 ? (price * energy) / release : 0);
  }
  return problem.dams.map(({ downstream }, dam) =>
    downstream === undefined ? [] : chances.map((signals) => signals.map(() => worth[dam])),
  );
}

/** No policy earns less. A bound under it proves that none meets the constraints. */
function leastGain({ dams, above, problem }: ValleyModel, { frames }: Scenes): number {
  const least = (values: Float64Array): number => values.reduce((a, b) => Math.min(a, b));
  return dams.reduce((total, { steps, finalValues, watch }, dam) => {
    const worst = steps.map(({ atPrice, arrivalCost }, step) => {
      const arrivals = problem.grid * above[dam].reduce((sum, other) => sum + dams[other].steps[step].outflow, 0);
      return (
        frames[step].reduce((low, { price }) => Math.min(low, least(atPrice(price).gains)), 0) -
        costOfArrivals(arrivalCost, arrivals) -
        watch.edges[step].reduce((most, { cost }) => Math.max(most, cost), 0)
      );
    });
    return total + least(finalValues) + worst.reduce((a, b) => a + b);
  }, 0);
}

function infeasible({ problem }: ValleyModel, multipliers: readonly number[]): HeadraceError {
  const pressed = [...multipliers.keys()].filter((index) => multipliers[index] > 1e-3 * Math.max(...multipliers));
  const names = pressed.map((index) => `"${problem.constraints[index].name}"`).join(" and ");
  const message = `No policy can hold ${names} as often as asked. Lower \`probability\` or ease the level.`;
  return new HeadraceError("infeasible", [{ path: ["constraints", pressed[0], "probability"], message }]);
}

function addTo(sums: number[], values: readonly number[]): void {
  for (let index = 0; index < sums.length; index++) sums[index] += values[index];
}

export async function solveDual(
  model: ValleyModel,
  scenes: Scenes,
  outlook: Outlook,
  start: Coordinates,
  options: DualOptions,
  checkpoint: Checkpoint,
): Promise<Dual> {
  const { problem, dams } = model;
  const solveDam = subproblemSolver(model, scenes);
  const job = { name: "subproblem", problem, data: outlook };
  const required = problem.constraints.map(({ probability }) => probability);
  const floor = leastGain(model, scenes);
  // Variables are scaled so that a step moves each price by its conditional residual, and each multiplier by its
  // missing probability times the square of a lake's volume.
  const chances = start.prices.flatMap((steps) => (steps.length > 0 ? scenes.chances.flat() : []));
  const volumes = problem.constraints.map(({ dam }) => dams[dam].lattice.size * problem.grid);
  const scales = [...chances.map((chance) => 1 / Math.sqrt(chance)), ...volumes];
  const links = chances.reduce((sum, chance) => sum + chance, 0) || 1;
  const dual: Dual = { ...start, bound: Infinity, history: [], exhausted: false };

  async function oracle(at: Float64Array): Promise<Point | undefined> {
    dual.exhausted = dual.history.length >= options.iterations;
    if (dual.exhausted) return undefined;
    let next = 0;
    const read = (): number => at[next] * scales[next++];
    const prices = start.prices.map((steps) => steps.map((signals) => signals.map(read)));
    const free = required.map(read);
    const multipliers = free.map((multiplier) => Math.max(0, multiplier));
    const linksOf = (dam: number): number[] => [dam, ...model.above[dam]];
    const questions = dams.map((_, dam) => {
      const own: Prices = [];
      for (const link of linksOf(dam)) own[link] = prices[link];
      return { dam, prices: own, multipliers };
    });
    const answers = await (options.crew ?? alone).share(job, questions, async (question) => {
      await checkpoint(`prices, iteration ${dual.history.length + 1}`, question.dam / dams.length);
      return solveDam(question);
    });
    const slopes = zeroSlopes(prices, multipliers);
    let bound = multipliers.reduce((sum, multiplier, index) => sum - multiplier * required[index], 0);
    for (const [dam, { value, links, probabilities }] of answers.entries()) {
      bound += value;
      addTo(slopes.probabilities, probabilities);
      for (const link of linksOf(dam))
        for (const [step, signals] of links[link].entries()) addTo(slopes.links[link][step], signals);
    }
    if (bound < floor - 1e-9 * Math.abs(floor) - 1e-6 && multipliers.some((multiplier) => multiplier > 0))
      throw infeasible(model, multipliers);
    if (bound < dual.bound) Object.assign(dual, { bound, prices, multipliers });
    const residuals = slopes.links.flat(2);
    const residual = Math.sqrt(residuals.reduce((sum, each, index) => sum + each ** 2 / chances[index], 0) / links);
    dual.history.push({ bound: dual.bound, multipliers, residual });
    // Under 0 a multiplier counts as 0. There the function slopes back only while its constraint is missed.
    const spare = required.map((target, index) => slopes.probabilities[index] - target);
    const pulls = spare.map((surplus, index) => (free[index] > 0 ? surplus : Math.min(0, surplus)));
    const value = pulls.reduce((sum, pull, index) => sum + pull * Math.min(0, free[index]), bound);
    return {
      at,
      value,
      gradient: Float64Array.from([...residuals, ...pulls], (slope, index) => slope * scales[index]),
    };
  }

  const first = (await oracle(
    Float64Array.from([...start.prices.flat(2), ...start.multipliers], (value, index) => value / scales[index]),
  )) as Point;
  const volume = dams.reduce((sum, { steps }) => sum + (steps[problem.firstStep ?? 0].turbines + 1) * problem.grid, 0);
  const worth = Math.abs(first.value) / (volume * problem.steps) || 1;
  if (first.gradient.every((slope) => slope === 0)) return dual;
  if (options.method === "gradient")
    await gradientSteps(oracle, first, options.step ?? (0.2 * worth * dams.length) / volume);
  else
    await lbfgs(
      oracle,
      first,
      0.2 * worth * Math.sqrt(links),
      options.tolerance ?? (isOnGrid(problem) ? TOLERANCE.exact : TOLERANCE.interpolated),
    );
  return dual;
}
