import type { Problem } from "../../contracts/problem";
import type { Dam } from "../../model/dam";
import { tidy } from "../../model/volume";
import { beforeEvaporation } from "../../step/balance";
import type { Landing } from "../automata/edge-finder";
import { type Lattice, storageAt } from "../lattice";
import { leastRow, mostRow, owedOf, type Reach } from "./reach";

/** One step of one dam. */
export interface Site {
  problem: Problem;
  dam: Dam;
  lattice: Lattice;
  step: number;
  reach: Reach;
}

/** Some of the minimum release goes round the turbines, so there is one option for each amount of water. */
export const bypasses = ({ minimum, turbines }: Reach): boolean => minimum > turbines;

export function landingOf(
  { dam, lattice, step, reach }: Site,
  before: number,
  water: number,
  row: number,
  owed: number,
): Landing {
  const level = Math.min(water - Math.max(row, owed), reach.capacity);
  const previous = beforeEvaporation(dam, step, storageAt(lattice, before));
  return {
    instant: step + 1,
    storage: Math.min(storageAt(lattice, level), dam.storage.max[step]),
    spill: tidy((water - row - level) * lattice.grid),
    before: Math.min(previous, dam.storage.max[step - 1] ?? previous),
    release: Math.min(tidy(row * lattice.grid), dam.release.max[step]),
    level,
    position: level,
  };
}

/** With flows there is one landing for each option. Without, landing i is that of i grid steps left after the release. */
export function landingsOf(site: Site, withFlows: boolean): Landing[] {
  const { lattice, reach } = site;
  const landings: Landing[] = [];
  for (let before = 0; before < (withFlows ? lattice.size : 1); before++) {
    for (let water = 0; water <= reach.water; water++) {
      if (!withFlows && !bypasses(reach)) landings.push(landingOf(site, 0, water, 0, 0));
      else
        for (let row = leastRow(reach, water); row <= mostRow(reach, water); row++)
          landings.push(landingOf(site, before, water, row, owedOf(reach, water)));
    }
  }
  return landings;
}
