import type { DamRecord, Situation } from "../../model/state";
import { tidy } from "../../model/volume";
import { lossOf, mostRelease, takeIn, waterOf } from "../../step/balance";
import { costOfArrivals } from "../../step/gain";
import { playOut } from "../../step/play";
import { rewardOf } from "../automata/watch";
import { inSteps } from "../lattice";
import type { DamTables } from "./dam";

/** The releases worth weighing at one dam, on true volumes. The arrays are reused, and `count` of each is in use. */
export interface Choices {
  count: number;
  releases: Float64Array;
  outflows: Float64Array;
  /** The step's gain, less the cost of the arrivals, plus the multipliers earned. */
  gains: Float64Array;
  /** The dam's place at the next instant, as a whole part and a fraction. */
  lows: Int32Array;
  fractions: Float64Array;
  /** Whether some fraction is not 0. */
  between: boolean;
}

export function emptyChoices(dams: readonly DamTables[]): Choices {
  const most =
    Math.max(...dams.map(({ lattice, steps }) => lattice.size + Math.max(...steps.map(({ turbines }) => turbines)))) +
    3;
  const [releases, outflows, gains, fractions] = [0, 0, 0, 0].map(() => new Float64Array(most));
  return { count: 0, releases, outflows, gains, lows: new Int32Array(most), fractions, between: false };
}

/** Which outflows to weigh: every `stride` grid steps, from `least` to `most` hm3. */
export interface Focus {
  stride: number;
  least: number;
  most: number;
}

export interface Chooser {
  /** Of the least release, the most, and each in between that ends on a node, those in focus. */
  fill(choices: Choices, arrivals: number, focus: Focus): void;
}

export function createChooser(
  tables: DamTables,
  index: number,
  situation: Situation,
  standing: number,
  multipliers: readonly number[],
): Chooser {
  const { dam, lattice, watch, edgeFor, positionAt } = tables;
  const { floor, grid, size } = lattice;
  const { step, price } = situation;
  const before = situation.storage[index];
  const offered = situation.inflow[index];
  const setting = tables.settings[step];
  const loss = lossOf(setting, before);
  const { capacity } = setting;
  const { turbines, atPrice, varies, arrivalCost } = tables.steps[step];
  const priced = varies ? undefined : atPrice(price);
  const only = watch.edges[step].length === 1 ? watch.edges[step][0] : undefined;
  const discerning = varies || watch.reads[step].spill || watch.reads[step].flows;

  function add(choices: Choices, seen: DamRecord): void {
    const edge = only ?? edgeFor(step, standing, seen);
    const position = positionAt(step + 1, seen.storage);
    const at = choices.count++;
    const low = Math.floor(position);
    choices.releases[at] = seen.release;
    choices.outflows[at] = seen.spill === 0 ? seen.release : tidy(seen.release + seen.spill);
    choices.gains[at] = seen.gain + rewardOf(multipliers, edge);
    choices.lows[at] = edge.to * size + low;
    choices.fractions[at] = position - low;
    if (position !== low) choices.between = true;
  }

  /** The common case in one tight loop: one edge, and gains read off the rows. Returns the first node left. */
  function addRows(
    choices: Choices,
    level: number,
    from: number,
    bottom: number,
    stride: number,
    cost: number,
  ): number {
    const { releases, outflows, gains, lows, fractions } = choices;
    const whole = Math.floor(level);
    const excess = (level - whole) * grid;
    let node = from | 0;
    let at = choices.count;
    for (; priced && node > bottom && whole - node < turbines; node -= stride, at++) {
      const row = whole - node;
      const slope =
        excess && (priced.gains[row + 1] - priced.gains[row]) / (priced.releases[row + 1] - priced.releases[row]);
      releases[at] = outflows[at] = priced.releases[row] + excess;
      gains[at] = priced.gains[row] + slope * excess - cost;
      lows[at] = node;
      fractions[at] = 0;
    }
    choices.count = at;
    return node;
  }

  return {
    fill(choices, arrivals, { stride, least: low, most: high }) {
      choices.count = 0;
      choices.between = false;
      const draft = takeIn(setting, before, offered, arrivals, loss);
      const water = waterOf(setting, draft);
      const cost = costOfArrivals(arrivalCost, arrivals);
      const most = tidy(mostRelease(setting, water));
      const least = Math.min(most, setting.minimum);
      // Up to `free`, a release only takes water that would leave anyway.
      const free = tidy(Math.max(least, Math.min(most, water - capacity)));
      const rows = Math.min(turbines, Math.floor(inSteps(free, grid)));
      if (Math.max(free, water - capacity) >= low) {
        if (discerning) {
          for (let row = Math.floor(least / grid); row <= rows && row * grid < free; row += stride)
            add(choices, playOut(setting, draft, price, tidy(row * grid)));
        }
        const { gain } = playOut(setting, draft, price, free);
        const best = turbines + 1 + rows;
        if (!discerning && priced && priced.gains[best] - cost >= gain && priced.releases[best] < free)
          playOut(setting, draft, price, priced.releases[best]);
        add(choices, draft);
      }
      if (most === free) return;

      const level = inSteps(water - floor, grid);
      const bottom = inSteps(water - Math.min(most, high) - floor, grid);
      let node = Math.ceil(inSteps(water - Math.max(free, low) - floor, grid)) - 1;
      node -= node % stride;
      if (only && !dam.evaporation)
        node = addRows(choices, level, node, bottom, stride, cost - rewardOf(multipliers, only));
      for (; node > bottom; node -= stride) add(choices, playOut(setting, draft, price, tidy((level - node) * grid)));
      if (most <= high) add(choices, playOut(setting, draft, price, most));
    },
  };
}
