// What the rows of a dam's step earn where it has blocks. The split of a release depends only on the ratios of the
// blocks' prices, so prices that are in proportion share their work.
import type { Problem } from "../../contracts/problem";
import { HeadraceError } from "../../errors";
import type { Dam } from "../../model/dam";
import { type Block, blocksOf } from "../../model/market";
import { isRunOfRiver } from "../../model/routes";
import { type Sold, sellerFor } from "../../step/alone";
import type { Draft, Setting } from "../../step/balance";
import { costOf, energyOf } from "../../step/gain";
import { FIELD } from "../../step/lazy-step";
import { plantReads, readsWater } from "../../step/reads";
import { gainsVary } from "../detail";

/** Discounted, by row. A row's gain is `gainAt` the scale of the prices. */
type Earned = { energy: ArrayLike<number>; cost: ArrayLike<number> };

const CACHED_PATTERNS = 4;

/** A step's blocks, as a scale and prices of at most 1 in size. `key` is the same for blocks that are in proportion. */
function patternOf(blocks: readonly Block[]): { scale: number; key: string } {
  const scale = Math.max(...blocks.map(({ price }) => Math.abs(price))) || 1;
  return { scale, key: blocks.map(({ price }) => (price / scale).toFixed(14)).join() };
}

/** The blocks of a step's prices, once for each pattern. */
function patternsOf(problem: Problem, step: number): (readonly Block[])[] {
  const all = problem.outcomes[step].flatMap(({ prices }) => prices.map(({ price }) => blocksOf(problem, step, price)));
  return [...new Map(all.map((blocks) => [patternOf(blocks).key, blocks])).values()];
}

/** Whether what a release earns in blocks depends on the water that it is taken from. */
export const drawsOnWater = (
  { blocks }: Pick<Problem, "blocks">,
  { dam, step }: Pick<Setting, "dam" | "step">,
): boolean => readsWater(dam, step) || (blocks !== undefined && isRunOfRiver(dam));

/** Whether each way of ending a step needs a row of its own. */
export const rowsVary = (problem: Pick<Problem, "blocks">, dam: Dam, step: number): boolean =>
  gainsVary(dam, step) || drawsOnWater(problem, { dam, step });

/** `costs` are those of the steps at one price. They hold unless a gain term reads the energy. */
export function blockEarnings(
  problem: Problem,
  setting: Setting,
  steps: readonly Draft[],
  costs: readonly number[],
): (price: number) => Earned & { scale: number } {
  const { dam, step, discount } = setting;
  const sell = sellerFor(setting);
  const alike = !drawsOnWater(problem, setting);
  const known = new Map<string, Earned>();

  function earn(blocks: readonly Block[]): Earned {
    const byRelease = new Map<number, Sold>();
    const energy = new Float64Array(steps.length);
    const cost = plantReads(dam, step) & FIELD.energy ? new Float64Array(steps.length) : undefined;
    for (const [row, seen] of steps.entries()) {
      seen.energy = 0;
      const sold = byRelease.get(seen.release) ?? sell(seen, energyOf(dam, seen), blocks);
      if (alike) byRelease.set(seen.release, sold);
      energy[row] = discount * sold.revenue;
      seen.energy = sold.energy;
      if (cost) cost[row] = discount * costOf(dam, seen, seen);
    }
    return { energy, cost: cost ?? costs };
  }

  return (price) => {
    const blocks = blocksOf(problem, step, price);
    const { scale, key } = patternOf(blocks);
    // The key's own prices make the result the same whichever price came first, as a policy needs.
    const ratios = key.split(",").map(Number);
    const earned = known.get(key) ?? earn(blocks.map(({ share }, block) => ({ share, price: ratios[block] })));
    if (known.size < CACHED_PATTERNS) known.set(key, earned);
    return { ...earned, scale };
  };
}

/** Turns the energy of a step into that of its blocks, for a constraint. Its tables are not by price, so the price must not change it. */
export function blockEnergy(problem: Problem, setting: Setting): (seen: Draft) => void {
  const patterns = patternsOf(problem, setting.step);
  const sell = sellerFor(setting);
  return (seen) => {
    const whole = seen.energy;
    seen.energy = 0;
    const [first, ...others] = patterns.map((blocks) => sell(seen, whole, blocks).energy);
    seen.energy = first;
    if (others.every((energy) => Math.abs(energy - first) <= 1e-9 * Math.abs(first))) return;
    const message = `A constraint reads the energy of "${setting.dam.name}", which changes with the price, since the price sets how its release is split among blocks. The tables of a valley cannot follow that. Make the dam's production one number, have the constraint read the release, or remove \`prices.blocks\`.`;
    throw new HeadraceError("invalid", [{ path: ["prices", "blocks"], message }]);
  };
}
