// What each release of a dam's step earns.
import { tidy } from "../../model/volume";
import type { Draft } from "../../step/balance";
import { gainAt } from "../../step/gain";
import { earningsFor } from "../earnings";
import { closed, owedAt, type Site } from "./landings";

export type Pricer = (price: number) => { gains: Float64Array; releases: Float64Array };

const CACHED_PRICES = 256;
const CACHED_GAINS = 2e6;

type Rows = { energy: number[]; cost: number[]; releases: number[] };

export function pricer({ energy, cost, releases: own }: Rows, withBest: boolean): Pricer {
  const known = new Map<number, ReturnType<Pricer>>();
  const count = own.length;
  const shared = withBest ? undefined : Float64Array.from(own);
  return (price) => {
    let priced = known.get(price);
    if (priced) return priced;
    priced = { gains: new Float64Array(withBest ? 2 * count : count), releases: shared ?? new Float64Array(2 * count) };
    const { gains, releases } = priced;
    for (let row = 0, best = 0; row < count; row++) {
      gains[row] = gainAt(price, energy[row], cost[row]);
      if (!withBest) continue;
      if (gains[row] > gains[best]) best = row;
      releases[row] = own[row];
      gains[count + row] = gains[best];
      releases[count + row] = own[best];
    }
    if (known.size < Math.min(CACHED_PRICES, CACHED_GAINS / count)) known.set(price, priced);
    return priced;
  };
}

export function rowMaker(site: Site): { rows: Rows; add(opening: Draft, water: number, row: number): void } {
  const earningsOf = earningsFor(site.setting);
  const least = Math.min(site.setting.minimum, site.setting.turbines);
  const rows: Rows = { energy: [], cost: [], releases: [] };
  return {
    rows,
    add(opening, water, row) {
      closed(site, opening, water, row);
      // The row just under a minimum release that is off the grid stands for that release.
      if (opening.release < least)
        opening.release = Math.max(opening.release, tidy(Math.min(least, owedAt(site, water))));
      const { energy, cost } = earningsOf(opening);
      rows.energy.push(energy);
      rows.cost.push(cost);
      rows.releases.push(opening.release);
    },
  };
}
