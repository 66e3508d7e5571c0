// What each release of a dam's step earns.
import { tidy } from "../../model/volume";
import { earningsFor } from "../../step/gain";
import { landingOf, type Site } from "./landings";
import { owedOf } from "./reach";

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
      gains[row] = price * energy[row] - cost[row];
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

export function rowMaker(site: Site): { rows: Rows; add(before: number, water: number, row: number): void } {
  const { problem, dam, lattice, step, reach } = site;
  const earningsOf = earningsFor(problem, dam, step);
  const rows: Rows = { energy: [], cost: [], releases: [] };
  return {
    rows,
    add(before, water, row) {
      const seen = landingOf(site, before, water, row, owedOf(reach, water));
      const { energy, cost } = earningsOf(
        seen,
        Math.max(0, tidy(dam.release.min[step] - Math.max(0, water - reach.lowest) * lattice.grid)),
      );
      rows.energy.push(energy);
      rows.cost.push(cost);
      rows.releases.push(seen.release);
    },
  };
}
