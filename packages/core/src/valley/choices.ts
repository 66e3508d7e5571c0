import { rewardOf } from "../automata/watch";
import type { Situation } from "../contracts/policy";
import { inSteps, positionOf, tidy } from "../water/lattice";
import type { DamTables } from "./dam";

/** The releases worth weighing at one dam, on true volumes. The arrays are reused, and `count` of each is in use. */
export interface Choices {
  count: number;
  releases: number[];
  outflows: number[];
  /** The step's gain, less the cost of the arrivals, plus the multipliers earned. */
  gains: number[];
  /** The dam's place at the next instant, as a whole part and a fraction. */
  lows: number[];
  fractions: number[];
}

export const emptyChoices = (): Choices => ({
  count: 0,
  releases: [],
  outflows: [],
  gains: [],
  lows: [],
  fractions: [],
});

export interface Chooser {
  /** The least release, the most, and each in between that ends on a node. */
  fill(choices: Choices, arrivals: number): void;
}

export function createChooser(
  tables: DamTables,
  index: number,
  situation: Situation,
  standing: number,
  multipliers: readonly number[],
): Chooser {
  const { dam, lattice, watch, edgeFor } = tables;
  const { floor, grid, size } = lattice;
  const { step, price } = situation;
  const before = situation.storage[index];
  const capacity = dam.storage.max[step];
  const { turbines, atPrice } = tables.steps[step];
  const priced = atPrice(price);
  const only = watch.edges[step].length === 1 ? watch.edges[step][0] : undefined;
  const discerning = watch.reads[step].spill || watch.reads[step].flows;
  const gainOf = (release: number): number => price * dam.production(release) - dam.wearCost * release * release;

  function add(
    choices: Choices,
    release: number,
    outflow: number,
    position: number,
    gain: number,
    water: number,
  ): void {
    const edge =
      only ??
      edgeFor(step, standing, {
        instant: step + 1,
        before,
        release,
        storage: tidy(water - outflow),
        spill: tidy(outflow - release),
      });
    const at = choices.count++;
    const low = Math.floor(position);
    choices.releases[at] = release;
    choices.outflows[at] = outflow;
    choices.gains[at] = gain + rewardOf(multipliers, edge);
    choices.lows[at] = edge.to * size + low;
    choices.fractions[at] = position - low;
  }

  function addRelease(choices: Choices, release: number, water: number, cost: number): void {
    const storage = Math.min(water - release, capacity);
    add(choices, release, tidy(water - storage), positionOf(lattice, storage), gainOf(release) - cost, water);
  }

  return {
    fill(choices, arrivals) {
      choices.count = 0;
      const water = Math.max(floor, before + situation.inflow[index] + arrivals);
      const cost = dam.arrivalCost * arrivals * arrivals;
      const most = tidy(Math.max(0, Math.min(dam.release.max[step], water - dam.storage.min[step])));
      // Up to `free`, a release only takes water that would spill.
      const free = tidy(Math.max(0, Math.min(most, water - capacity)));
      const rows = Math.min(turbines, Math.floor(inSteps(free, grid)));
      if (discerning) for (let row = 0; row <= rows; row++) addRelease(choices, priced.releases[row], water, cost);
      const best = priced.releases[turbines + 1 + rows];
      addRelease(choices, discerning || (free > best && gainOf(free) > gainOf(best)) ? free : best, water, cost);
      if (most === free) return;

      const level = inSteps(water - floor, grid);
      const whole = Number.isInteger(level);
      const [top, bottom] = [inSteps(water - free - floor, grid), inSteps(water - most - floor, grid)];
      for (let node = Math.ceil(top) - 1; node > bottom; node--) {
        const tabulated = whole && level - node <= turbines;
        const release = tabulated ? priced.releases[level - node] : tidy((level - node) * grid);
        add(choices, release, release, node, (tabulated ? priced.gains[level - node] : gainOf(release)) - cost, water);
      }
      addRelease(choices, most, water, cost);
    },
  };
}
