// With blocks, a release earns what its best split earns. Prices whose blocks are in proportion share that split, and the
// revenue is then in proportion too. So each set of them gets one table, which the kernels read as they read any other.
import type { Problem } from "../../contracts/problem";
import type { Block } from "../../model/market";

export interface Pricing {
  /** One of its prices, and the blocks of that one. */
  price: number;
  blocks: readonly Block[];
  covers(price: number): boolean;
}

export const pricesOf = ({ outcomes }: Problem, step: number): Set<number> =>
  new Set(outcomes[step].flatMap(({ prices }) => prices.map(({ price }) => price)));

/** Between them they cover each of a step's prices once. Without blocks there is one, which is undefined. */
export function pricingsOf(problem: Problem, step: number): (Pricing | undefined)[] {
  const { blocks } = problem;
  if (!blocks) return [undefined];
  const patternOf = (price: number): string =>
    `${Math.sign(price)} ${blocks(step, price).map((block) => (block.price / (price || 1)).toPrecision(13))}`;
  const patterns = new Map([...pricesOf(problem, step)].map((price) => [price, patternOf(price)]));
  const examples = new Map([...patterns].map(([price, pattern]) => [pattern, price]));
  return [...examples].map(([pattern, price]) => ({
    price,
    blocks: blocks(step, price),
    covers: (other) => (patterns.get(other) ?? patternOf(other)) === pattern,
  }));
}
