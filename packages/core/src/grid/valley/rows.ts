// What each release of a dam's step earns.
import { tidy } from "../../model/volume";
import type { Draft } from "../../step/balance";
import { gainAt } from "../../step/gain";
import { earningsFor } from "../earnings";
import { blockEarnings } from "./block-rows";
import { closed, owedAt, type Site } from "./landings";

export type Pricer = (price: number) => { gains: Float64Array; releases: Float64Array };

const CACHED_PRICES = 256;
const CACHED_GAINS = 2e6;

interface Rows {
  energy: number[];
  cost: number[];
  releases: number[];
  /** Kept where there are blocks. */
  steps: Draft[];
}

/** Adjacent rows that differ only in their gain. The best of them is one more row, and of equals that is the last. */
export type Run = readonly [first: number, last: number];

/** Prices the rows, then `withBest` the best of the rows up to each, and then the best of each run. */
export function pricer({ problem, setting }: Site, rows: Rows, withBest: boolean, runs: readonly Run[]): Pricer {
  const known = new Map<number, ReturnType<Pricer>>();
  const own = rows.releases;
  const count = own.length;
  const length = (withBest ? 2 * count : count) + runs.length;
  const shared = length > count ? undefined : Float64Array.from(own);
  const inBlocks = problem.blocks && blockEarnings(problem, setting, rows.steps, rows.cost);
  return (price) => {
    let priced = known.get(price);
    if (priced) return priced;
    priced = { gains: new Float64Array(length), releases: shared ?? new Float64Array(length) };
    const { gains, releases } = priced;
    const { energy, cost, scale } = inBlocks?.(price) ?? { energy: rows.energy, cost: rows.cost, scale: price };
    if (!shared) releases.set(own);
    for (let row = 0, best = 0; row < count; row++) {
      gains[row] = gainAt(scale, energy[row], cost[row]);
      if (!withBest) continue;
      if (gains[row] > gains[best]) best = row;
      gains[count + row] = gains[best];
      releases[count + row] = own[best];
    }
    for (let run = 0; run < runs.length; run++) {
      let [best, last] = runs[run];
      for (let row = best + 1; row <= last; row++) if (gains[row] >= gains[best]) best = row;
      gains[length - runs.length + run] = gains[best];
      releases[length - runs.length + run] = own[best];
    }
    if (known.size < Math.min(CACHED_PRICES, CACHED_GAINS / count)) known.set(price, priced);
    return priced;
  };
}

export function rowMaker(site: Site): {
  rows: Rows;
  add(opening: Draft, water: number, row: number, leaving?: number): void;
} {
  const earningsOf = earningsFor(site.setting);
  const least = Math.min(site.setting.minimum, site.setting.turbines);
  const rows: Rows = { energy: [], cost: [], releases: [], steps: [] };
  return {
    rows,
    add(opening, water, row, leaving = row) {
      closed(site, opening, water, row, leaving);
      // The row just under a minimum release that is off the grid stands for that release.
      if (opening.release < least && leaving === row)
        opening.release = Math.max(opening.release, tidy(Math.min(least, owedAt(site, water))));
      const { energy, cost } = earningsOf(opening);
      rows.energy.push(energy);
      rows.cost.push(cost);
      rows.releases.push(opening.release);
      if (site.problem.blocks) rows.steps.push({ ...opening });
    },
  };
}
