import type { Problem } from "../../contracts/problem";
import { tidy } from "../../model/volume";
import {
  type Draft,
  idleStep,
  inflowOf,
  leastRelease,
  mostRelease,
  owedOf,
  type Setting,
  storageAfter,
  takeIn,
} from "../../step/balance";
import { FIELD } from "../../step/lazy-step";
import { type Landing, landingOf } from "../automata/edge-finder";
import { ENDING } from "../detail";
import { earningsFor } from "../earnings";
import { beforeEvaporation, storageAt, type TableLattice } from "../lattice";
import { blockEnergy } from "./block-rows";
import { eachOpening } from "./gates";
import type { Reach } from "./reach";
import { type Slots, waterIn } from "./slots";

/** One step of one dam. */
export interface Site {
  problem: Problem;
  setting: Setting;
  lattice: TableLattice;
  reach: Reach;
  slots: Slots;
}

/** Some of the minimum release goes round the turbines, so there is one option for each amount of water. */
const bypasses = ({ minimum, turbines, gates }: Reach): boolean => minimum > turbines && gates === 0;

/** The step before its release, at entry `water` of a standing's slot. What the slot does not tell stands as 0. */
export function openingOf({ setting, lattice, slots }: Site, slot: number, water: number): Draft {
  const { dam, step } = setting;
  const { befores, inflows } = slots;
  const node = Math.floor(slot / (inflows?.length ?? 1));
  const previous = befores > 1 ? beforeEvaporation(dam, step, storageAt(lattice, node)) : lattice.bed;
  const before = Math.min(previous, dam.storage.max[step - 1] ?? previous);
  if (!inflows) return idleStep(step + 1, before);
  const offered = tidy(inflows[slot % inflows.length] * lattice.grid);
  const opening = takeIn(setting, before, offered, tidy(Math.max(0, water - node) * lattice.grid));
  opening.inflow = inflowOf(setting, storageAt(lattice, water), offered);
  return opening;
}

/** In hm3, the part of the true minimum release that `water` grid steps can give. The reach has it rounded down. */
export const owedAt = ({ setting, lattice, reach }: Site, water: number): number =>
  owedOf(setting, setting.lowest + (water - reach.lowest) * lattice.grid);

/**
 * Ends a step with a release of `row` grid steps from `water`, or with gates open until `leaving` steps go. Bounds that
 * were rounded outwards are put back.
 */
export function closed(site: Site, step: Draft, water: number, row: number, leaving = row): Draft {
  const { setting, lattice, reach } = site;
  const level = storageAfter(reach, water, leaving);
  step.release = Math.min(tidy(row * lattice.grid), setting.turbines);
  step.storage = Math.min(storageAt(lattice, level), setting.capacity);
  step.spill = tidy((water - row - level) * lattice.grid);
  step.shortage = tidy(setting.minimum - owedAt(site, water));
  return step;
}

/** Where no constraint reads flows, the landing of a step that releases `row` from `water` and ends at `node`. */
export function landingAt(reach: Reach, water: number, row: number, node: number): number {
  if (reach.gates > 0) return node;
  return bypasses(reach) ? water : water - row;
}

/** With flows there is one landing for each option. Without, landing i is that of i grid steps left after the release. */
export function landingsOf(site: Site, detail: number): Landing[] {
  const { setting, reach, slots } = site;
  const withFlows = (detail & ~ENDING) !== 0;
  const earningsOf = detail & FIELD.energy ? earningsFor(setting) : undefined;
  const inBlocks = earningsOf && site.problem.blocks && blockEnergy(site.problem, setting);
  const whole = withFlows || bypasses(reach);
  const released = whole ? site : { ...site, reach: { ...reach, minimum: 0, turbines: 0, gates: 0 } };
  const landings: Landing[] = [];
  function land(seen: Draft, water: number, row: number, leaving: number): void {
    closed(released, seen, water, row, leaving);
    earningsOf?.(seen);
    inBlocks?.(seen);
    const level = storageAfter(released.reach, water, leaving);
    landings.push(landingOf(seen, level, level));
  }
  for (let slot = 0; slot < (withFlows ? slots.each : 1); slot++) {
    for (let entry = 0; entry <= (withFlows ? slots.water : reach.water); entry++) {
      const water = withFlows ? waterIn(slots, reach, slot, entry) : Math.max(reach.bed, entry);
      const seen = withFlows ? openingOf(site, slot, entry) : idleStep(setting.step + 1, site.lattice.bed);
      for (let row = leastRelease(released.reach, water); row <= mostRelease(released.reach, water); row++)
        land(seen, water, row, row);
      eachOpening(released.reach, water, (leaving, least, most) => {
        for (let row = most; row >= least; row--) land(seen, water, row, leaving);
      });
    }
  }
  return landings;
}
