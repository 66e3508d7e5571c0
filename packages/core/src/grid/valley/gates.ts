// What opening a dam's gates adds to its choices. The gates themselves are never stored: they follow from the release
// and the outflow.
import type { Orders, Situation } from "../../model/state";
import { tidy } from "../../model/volume";
import { leastRelease, owedOf, type Setting, takeIn, waterOf } from "../../step/balance";
import type { Reach } from "./reach";

/** Volumes that differ by less than this many hm3 are the same. */
export const NOISE = 1e-9;

/** Values that differ by less than this share are equal. */
export const ROUNDING = 1e-13;

/**
 * Visits each number of grid steps that open gates can make leave `water`, with the least and the most of it that the
 * turbines may take. The gates take the rest.
 */
export function eachOpening(
  reach: Reach,
  water: number,
  visit: (leaving: number, least: number, most: number) => void,
): void {
  const { gates, turbines, lowest, capacity } = reach;
  if (gates === 0) return;
  const owed = owedOf(reach, water);
  for (let leaving = Math.max(1, owed); leaving <= Math.min(water - lowest, turbines + gates); leaving++) {
    // This much would go over the top anyway.
    if (leaving > owed && leaving <= water - capacity) continue;
    visit(leaving, Math.max(0, leaving - gates), Math.min(turbines, leaving - 1));
  }
}

/** The most amounts that `eachOpening` visits on a lattice of so many nodes, and the most releases for each. */
export const openingsOf = ({ gates, turbines }: Reach, nodes: number): { amounts: number; releases: number } => ({
  amounts: gates === 0 ? 0 : Math.min(nodes, turbines + gates),
  releases: Math.min(gates, turbines + 1),
});

/** The least that the gates must let go for a dam that holds `water` to have this release and this outflow. */
function gatesFor(setting: Setting, water: number, release: number, outflow: number): number {
  const owed = owedOf(setting, water);
  if (outflow > Math.max(release, owed, water - setting.capacity) + NOISE) return tidy(outflow - release);
  return release < leastRelease(setting, water) - NOISE ? tidy(owed - release) : 0;
}

/** The orders that give each dam its release and its outflow, in hm3. */
export function ordersFor(
  { dams, above }: { dams: readonly { settings: readonly Setting[] }[]; above: readonly (readonly number[])[] },
  { step, storage, inflow }: Situation,
  releases: number[],
  outflows: readonly number[],
): Orders {
  const gates = dams.map(({ settings }, dam) => {
    const setting = settings[step];
    if (setting.gates === 0) return 0;
    const arrivals = tidy(above[dam].reduce((sum, other) => sum + outflows[other], 0));
    const water = waterOf(setting, takeIn(setting, storage[dam], inflow[dam], arrivals));
    return gatesFor(setting, water, releases[dam], outflows[dam]);
  });
  return Object.assign(releases, { gates });
}
