import type { DamRecord, Situation, StepRecord } from "../contracts/policy";
import type { Dam } from "../problem";
import { floorOf, tidy } from "./lattice";

/** The water balance of a set of dams, on true volumes. */
export interface River {
  /** Dam indices, each after all that flow into it. */
  readonly order: readonly number[];
  /** Plays one step. Each release is cut down to what the turbines and the water allow. */
  advance(situation: Situation, releases: readonly number[]): StepRecord;
  finalValue(storage: readonly number[]): number;
}

/** Each dam comes straight after all those above it, so that a branch of the river stays together. */
function upstreamFirst(dams: readonly Dam[]): number[] {
  const above = (below?: number): number[] =>
    dams.flatMap(({ downstream }, index) => (downstream === below ? [index] : []));
  const order: number[] = [];
  for (const waiting = above(); waiting.length > 0; ) {
    const index = waiting.pop() as number;
    order.push(index);
    waiting.push(...above(index));
  }
  return order.reverse();
}

export function createRiver(dams: readonly Dam[]): River {
  const order = upstreamFirst(dams);
  const floors = dams.map(floorOf);
  const incoming = new Float64Array(dams.length);
  return {
    order,
    advance({ step, storage, inflow: inflows, price }, releases) {
      const records = new Array<DamRecord>(dams.length);
      let total = 0;
      for (let index = 0; index < dams.length; index++) incoming[index] = 0;
      for (const index of order) {
        const dam = dams[index];
        const before = storage[index];
        const arrivals = incoming[index];
        // A net loss takes no more than the water above the floor.
        const inflow = Math.max(inflows[index], Math.min(0, floors[index] - before - arrivals));
        const water = before + inflow + arrivals;
        const release = tidy(
          Math.max(0, Math.min(releases[index], dam.release.max[step], water - dam.storage.min[step])),
        );
        const after = tidy(Math.min(water - release, dam.storage.max[step]));
        const spill = after < dam.storage.max[step] ? 0 : Math.max(0, tidy(water - release - after));
        const gain =
          price * dam.production(release) - dam.wearCost * release * release - dam.arrivalCost * arrivals * arrivals;
        records[index] = { instant: step + 1, before, inflow, arrivals, release, spill, storage: after, gain };
        total += gain;
        if (dam.downstream !== undefined) incoming[dam.downstream] += release + spill;
      }
      return { step, price, gain: total, dams: records };
    },
    finalValue: (storage) => dams.reduce((sum, dam, index) => sum + dam.finalValue(storage[index]), 0),
  };
}
