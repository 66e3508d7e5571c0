// The ways of opening one dam's gates that are worth weighing on true volumes.
import type { DamRecord } from "../../model/state";
import { tidy } from "../../model/volume";
import { type Draft, owedOf, type Setting, waterOf } from "../../step/balance";
import { costOfArrivals } from "../../step/gain";
import { inSteps, type Lattice } from "../lattice";
import { NOISE } from "./gates";
import type { Player } from "./player";

/** Where each gain must be worked out anew, a range of releases is sampled in at most so many steps. */
const SAMPLES = 6;

/** Which outflows to weigh: every `stride` grid steps, from `least` to `most` hm3. */
export interface Focus {
  stride: number;
  least: number;
  most: number;
}

export interface Gated {
  setting: Setting;
  lattice: Lattice;
  play: Player;
  /** A release's gain depends on the water that it is taken from. */
  readsWater: boolean;
  /** A constraint can tell the turbines' water from the gates', so no one split of an outflow is the best. */
  watched: boolean;
  /** By grid steps of release, its gain, if that is tabulated. */
  gains?: Float64Array;
}

/** Gives `add` the least outflow, the most, and those between that end on a node, each split as is best. */
export function gatedChooser({
  setting,
  lattice: { floor, grid },
  play,
  readsWater,
  watched,
  gains,
}: Gated): (draft: Draft, focus: Focus, add: (seen: DamRecord) => void) => void {
  const { gates, turbines, capacity, lowest, discount, dam } = setting;
  const known: number[] = [];
  /** By the sum of a range's first and last rows. Both grow with the outflow, so that names the range. */
  const bests: number[] = [];

  function gainOf(draft: Draft, row: number, leaving: number): number {
    if (gains) return gains[row];
    const alike = !readsWater && leaving >= setting.minimum;
    if (alike && known[row] !== undefined) return known[row];
    const release = tidy(row * grid);
    const gain =
      play(draft, release, leaving - release).gain + discount * costOfArrivals(dam.arrivalCost, draft.arrivals);
    if (alike) known[row] = gain;
    return gain;
  }

  function bestRow(draft: Draft, leaving: number, first: number, last: number, every: number): number {
    const alike = !readsWater && leaving >= setting.minimum;
    if (alike && bests[first + last] !== undefined) return bests[first + last];
    let best = last;
    for (let row = last, top = -Infinity; row >= first && last > first; row -= every) {
      const gain = gainOf(draft, row, leaving);
      if (gain <= top) continue;
      best = row;
      top = gain;
    }
    if (alike) bests[first + last] = best;
    return best;
  }

  function split(draft: Draft, leaving: number, stride: number, add: (seen: DamRecord) => void): void {
    const least = leaving > gates ? tidy(leaving - gates) : 0;
    const most = Math.min(turbines, leaving);
    const first = Math.ceil(inSteps(least, grid));
    const last = Math.floor(inSteps(most, grid));
    let latest = leaving;
    const weigh = (release: number): void => {
      if (release > latest - NOISE) return;
      latest = release;
      add(play(draft, release, tidy(leaving - release)));
    };
    if (watched) {
      weigh(most);
      for (let row = last; row >= first; row -= stride) weigh(tidy(row * grid));
      weigh(least);
      return;
    }
    const every = readsWater ? Math.max(1, Math.ceil((last - first) / SAMPLES)) : 1;
    const best = bestRow(draft, leaving, first, last, every);
    if (best === last) weigh(most);
    // If the turbines are best given all that they can, and can take it all, the gates have nothing to add.
    if (best >= first && (best < last || most < leaving)) weigh(tidy(best * grid));
    if (best < first + every) weigh(least);
  }

  return (draft, { stride, least: low, most: high }, add) => {
    const water = waterOf(setting, draft);
    const owed = tidy(owedOf(setting, water));
    const forced = Math.max(owed, water - capacity);
    if (owed > 0 && forced >= low) split(draft, owed, stride, add);
    const widest = tidy(Math.min(water - lowest, turbines + gates));
    if (widest < forced + NOISE) return;
    const level = inSteps(water - floor, grid);
    const bottom = inSteps(water - Math.min(widest, high) - floor, grid);
    const highest = Math.ceil(inSteps(water - Math.max(forced, low) - floor, grid)) - 1;
    for (let node = highest - (highest % stride); node > bottom; node -= stride)
      split(draft, tidy((level - node) * grid), stride, add);
    if (gates > Math.max(forced, low) && gates < Math.min(widest, high)) split(draft, gates, stride, add);
    if (widest <= high) split(draft, widest, stride, add);
  };
}
