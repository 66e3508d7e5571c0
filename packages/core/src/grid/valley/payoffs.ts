// What an edge of the automata adds to a step's value, and to its rank among the step's decisions. A hard rule bears on
// the rank alone: it says which decisions are allowed, and a year that misses it pays nothing.
import { discountAt } from "../../model/model";
import { costOfArrivals } from "../../step/gain";
import { type Edge, rewardOf, type Watch } from "../automata/watch";
import type { Weights } from "../engine";
import type { ValleyModel } from "./model";

/** Misses that differ by more than the largest over this are told apart. Values then keep ten digits of their sixteen. */
const RESOLUTION = 1e6;

export interface Payoffs {
  /** The multipliers earned. */
  reward(edge: Edge): number;
  /** Those, less the fines. */
  worth(edge: Edge): number;
  /** That, less more than any decision can gain for each unit by which hard rules are missed. */
  rank(edge: Edge): number;
  /** Discounted. */
  fine(edge: Edge): number;
  /** What the rank loses for each unit missed; 0 without hard rules. */
  force: number;
}

const scales = new WeakMap<ValleyModel, { gain: number; miss: number }>();

const largest = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** Sizes that the year's gain and a step's miss stay within. */
function scalesOf(model: ValleyModel): { gain: number; miss: number } {
  const { problem, dams, joint } = model;
  const watches: Watch[] = [...dams.map(({ watch }) => watch), ...(joint?.watches ?? [])];
  let [gain, miss] = [dams.reduce((sum, { finalValues }) => sum + largest(finalValues), 1), problem.grid];
  for (const [step, blocks] of problem.outcomes.entries()) {
    const prices = blocks.flatMap((block) => block.prices.map(({ price }) => price));
    const ends = [prices.reduce((a, b) => Math.min(a, b)), prices.reduce((a, b) => Math.max(a, b))];
    for (const { atPrice, arrivalCost, water } of dams.map(({ steps }) => steps[step])) {
      gain += largest(ends.map((price) => largest(atPrice(price).gains)));
      gain += costOfArrivals(arrivalCost, water * problem.grid);
    }
    for (const { edges } of watches) {
      gain += largest(edges[step].map(({ cost }) => cost));
      miss = Math.max(miss, largest(edges[step].map(({ hardMiss }) => hardMiss)));
    }
  }
  return { gain, miss };
}

function forceOf(model: ValleyModel, multipliers: readonly number[]): number {
  if (!model.problem.constraints.some(({ hard }) => hard)) return 0;
  const scale = scales.get(model) ?? scalesOf(model);
  scales.set(model, scale);
  return (RESOLUTION * multipliers.reduce((sum, each) => sum + each, scale.gain)) / scale.miss;
}

export function payoffsOf(
  model: ValleyModel,
  step: number,
  { gain, multipliers }: Pick<Weights, "gain" | "multipliers">,
): Payoffs {
  const discount = discountAt(model.problem, step);
  const force = forceOf(model, multipliers);
  const worth = (edge: Edge): number => rewardOf(multipliers, edge) - gain * discount * edge.cost;
  return {
    reward: (edge) => rewardOf(multipliers, edge),
    worth,
    rank: (edge) => worth(edge) - force * edge.hardMiss,
    fine: ({ cost }) => discount * cost,
    force,
  };
}
