import {
  createRiver,
  HeadraceError,
  hasFeature,
  type Policy,
  type Problem,
  type Situation,
  volumesAfter,
} from "@headrace/core";
import { dated } from "./dates";
import { Histogram } from "./histogram";
import { Moments } from "./moments";
import { resolutionOf } from "./resolution";
import { type SamplingOptions, sample } from "./sampling";
import { picker } from "./scenarios";
import type { Spread } from "./simulate";

export interface LinkPriceOptions extends SamplingOptions {
  /** Sees each year's prices as prices[step][link]. */
  onYear?(prices: readonly (readonly number[])[], index: number): void;
}

/** Estimates from simulated years. Prices are per hm3, in the money of their own step. */
export interface LinkPrices {
  scenarios: number;
  seed: number;
  /** For a plan from today: its step. Lists keep their indices, with prices of 0 before it. */
  firstStep?: number;
  links: {
    from: string;
    to: string;
    /** By step. `rSquared` is by dam: the share of the price's variance that a line in its storage explains. */
    steps: (Spread & { date?: string; standardError: number; rSquared: (number | null)[] })[];
  }[];
}

/** What a problem has that makes an arrival worth something else than the same inflow; undefined if nothing. */
export function linkPriceObstacle(problem: Problem): string | undefined {
  if (problem.dams.some(({ delay, downstream }) => delay && downstream !== undefined)) return "a `delay`";
  return hasFeature(problem, "arrivals-by-block") ? "price blocks at a plant with no live storage" : undefined;
}

/** Null where either side does not vary. The variance of a sum gives the covariance. */
function rSquared(price: Moments, storage: Moments, sum: Moments): number | null {
  const [a, b] = [price.standardDeviation, storage.standardDeviation];
  if (a <= 1e-9 * Math.abs(price.mean) || b === 0) return null;
  return Math.min(1, ((sum.standardDeviation ** 2 - a ** 2 - b ** 2) / (2 * a * b)) ** 2);
}

/**
 * The price of water on each link along simulated years: what one more grid step arriving below is worth, per hm3,
 * with the releases chosen afresh and less the cost of its arrival. For an exact policy it is the link's multiplier.
 */
export async function linkPrices(policy: Policy, { onYear, ...sampling }: LinkPriceOptions = {}): Promise<LinkPrices> {
  const { problem, outlook } = policy;
  const { dams, steps, firstStep = 0 } = problem;
  const links = dams.flatMap(({ downstream }, from) => (downstream === undefined ? [] : [{ from, to: downstream }]));
  if (links.length === 0)
    throw new HeadraceError(
      "invalid",
      "This policy has no links: no dam has a `downstream`. Use `water-values` instead.",
    );
  const obstacle = linkPriceObstacle(problem);
  if (obstacle)
    throw new HeadraceError(
      "invalid",
      `Link prices are for water that reaches the dam below at once and at one price, and this study has ${obstacle}. Use \`water-values\`, or \`simulate --limits\`.`,
    );
  if (!outlook)
    throw new HeadraceError(
      "invalid",
      "This policy's solver gives no values, so its links have no prices. Solve with `exact`.",
    );
  await policy.prepare?.();
  const river = createRiver(problem);
  const pickMember = picker(policy.lottery ?? [1]);
  const bySteps = <Item>(make: () => Item): Item[] => Array.from({ length: steps }, make);
  const storages = bySteps(() => dams.map(() => new Moments()));
  const tallies = bySteps(() =>
    links.map(() => ({ price: new Moments(), spread: new Histogram(512), sums: dams.map(() => new Moments()) })),
  );

  const drawn = await sample(problem, { scenarios: 1000, ...sampling }, ({ inflows, prices, regimes, draw }, index) => {
    let memory = policy.start(0, pickMember(draw));
    let storage = dams.map((dam) => dam.storage.initial);
    const year = tallies.map((tally, step) => {
      const situation: Situation = {
        step,
        storage,
        inflow: inflows[step],
        price: prices[step],
        regime: regimes?.[step],
      };
      const record = river.advance(situation, policy.decide(memory, situation));
      const base = outlook(memory, record);
      for (const [dam, moments] of storages[step].entries()) moments.add(storage[dam]);
      const priceAt = (to: number): number => {
        const grid = resolutionOf(policy, to);
        // Arrivals are in hand when releases are made, even where the inflow is not.
        const source = problem.releaseFirst ? "storage" : "inflow";
        const wetter = { ...situation, [source]: situation[source].with(to, situation[source][to] + grid) };
        const gained = outlook(memory, river.advance(wetter, policy.decide(memory, wetter))) - base;
        return (
          gained / grid / (problem.discounts?.[step] ?? 1) -
          dams[to].arrivalCost * (2 * record.dams[to].arrivals + grid)
        );
      };
      const row = links.map(({ to }, link) => {
        const price = step < firstStep ? 0 : priceAt(to);
        tally[link].price.add(price);
        tally[link].spread.add(price);
        for (const [dam, sum] of tally[link].sums.entries()) sum.add(price + storage[dam]);
        return price;
      });
      memory = policy.remember(memory, record);
      storage = volumesAfter(record);
      return row;
    });
    onYear?.(year, index);
  });

  return {
    ...drawn,
    ...(firstStep > 0 && { firstStep }),
    links: links.map(({ from, to }, link) => ({
      from: dams[from].name,
      to: dams[to].name,
      steps: tallies.map((tally, step) => {
        const { price, spread, sums } = tally[link];
        return {
          ...dated(problem, step),
          ...spread.summary(),
          ...price.estimate,
          rSquared: sums.map((sum, dam) => rSquared(price, storages[step][dam], sum)),
        };
      }),
    })),
  };
}
