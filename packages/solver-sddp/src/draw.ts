import { outcomesAfter, type Problem } from "@headrace/core";
import { type Random, streams } from "@headrace/simulator";

/** One way in which a step can turn out. */
export interface Outcome {
  regime: number;
  inflow: readonly number[];
  price: number;
  weight: number;
}

/** Streams of one seed are independent of each other. */
export const randomOf = (seed: number, stream: number): Random => streams(seed, stream).next().value;

export function pick(weights: readonly number[], uniform: number): number {
  let left = uniform;
  for (let index = 0; index < weights.length; index++) {
    left -= weights[index];
    if (left < 0) return index;
  }
  return weights.findLastIndex((weight) => weight > 0);
}

/** Draws a step's outcome after a regime. */
export function drawer(problem: Problem): (step: number, previous: number, random: Random) => Outcome {
  const known: { blocks: ReturnType<typeof outcomesAfter>; chances: number[] }[][] = problem.outcomes.map(() => []);
  const weightsOf = (items: readonly { weight: number }[]): number[] => items.map(({ weight }) => weight);
  return (step, previous, random) => {
    if (!known[step][previous]) {
      const blocks = outcomesAfter(problem, step, previous);
      known[step][previous] = {
        blocks,
        chances: blocks.map(({ inflows }) => inflows.reduce((sum, { weight }) => sum + weight, 0)),
      };
    }
    const { blocks, chances } = known[step][previous];
    const block = pick(chances, random());
    const { regime = 0, inflows, prices } = blocks[block];
    const [inflow, price] = [
      inflows[pick(weightsOf(inflows), chances[block] * random())],
      prices[pick(weightsOf(prices), random())],
    ];
    return { regime, inflow: inflow.volumes, price: price.price, weight: inflow.weight * price.weight };
  };
}

/** By regime, a step's outcomes with their chances in that regime. Like ones are neighbours, which suits the simplex. */
export function outcomesByRegime({ outcomes, regimes }: Problem, step: number): Outcome[][] {
  const total = (volumes: readonly number[]): number => volumes.reduce((sum, volume) => sum + volume, 0);
  return (regimes?.names ?? [""]).map((_, regime) =>
    outcomes[step]
      .filter((block) => (block.regime ?? 0) === regime)
      .flatMap(({ inflows, prices }) =>
        prices.flatMap(({ price, weight }) =>
          inflows.map((inflow) => ({ regime, inflow: inflow.volumes, price, weight: weight * inflow.weight })),
        ),
      )
      .sort((a, b) => a.price - b.price || total(a.inflow) - total(b.inflow)),
  );
}
