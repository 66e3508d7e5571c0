import type { Problem } from "@headrace/core";
import { type Random, streams } from "@headrace/simulator";
import { once } from "./once";
import { plumbingOf } from "./survey";

/** One way in which a step can turn out. */
export interface Outcome {
  regime: number;
  inflow: readonly number[];
  price: number;
}

/** A step's outcomes, and their chances after each regime. Like ones are neighbours, which suits the simplex. */
export interface Ways {
  outcomes: Outcome[];
  chances: Float64Array[];
}

/** Streams of one seed are independent of each other. */
export const randomOf = (seed: number, stream: number): Random => streams(seed, stream).next().value;

export function pick(weights: ArrayLike<number>, uniform: number): number {
  let [left, last] = [uniform, 0];
  for (let index = 0; index < weights.length && left >= 0; index++) {
    if (weights[index] > 0) last = index;
    left -= weights[index];
  }
  return last;
}

export const openingChances = ({ regimes }: Problem): readonly number[] => regimes?.initial ?? [1];

/** The storages, and then the water under way, of which there is none at the start. */
export const initialStorage = (problem: Problem): number[] => [
  ...problem.dams.map(({ storage }) => storage.initial),
  ...plumbingOf(problem).slots.map(() => 0),
];

/** By step. */
export const waysOf = once(({ outcomes, regimes }: Problem): Ways[] =>
  outcomes.map((blocks, step) => {
    const total = (volumes: readonly number[]): number => volumes.reduce((sum, volume) => sum + volume, 0);
    const rows = regimes?.transitions[step] ?? [[1]];
    const all = blocks
      .flatMap(({ regime = 0, inflows, prices }) =>
        prices.flatMap(({ price, weight }) =>
          inflows.map((inflow) => ({ regime, inflow: inflow.volumes, price, weight: weight * inflow.weight })),
        ),
      )
      .filter(({ regime }) => rows.some((row) => row[regime] > 0))
      .sort((a, b) => a.regime - b.regime || a.price - b.price || total(a.inflow) - total(b.inflow));
    return {
      outcomes: all.map(({ regime, inflow, price }) => ({ regime, inflow, price })),
      chances: rows.map((row) => Float64Array.from(all, ({ regime, weight }) => row[regime] * weight)),
    };
  }),
);

/** The programmes in one iteration. */
export const outcomeCount = (problem: Problem): number =>
  waysOf(problem).reduce((sum, { outcomes }) => sum + outcomes.length, 0);
