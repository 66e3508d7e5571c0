import { rewardOf } from "../automata/watch";
import type { Situation } from "../contracts/policy";
import { inSteps, positionOf, tidy } from "../water/lattice";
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
}

export function emptyChoices(dams: readonly DamTables[]): Choices {
  const most =
    Math.max(...dams.map(({ lattice, steps }) => lattice.size + Math.max(...steps.map(({ turbines }) => turbines)))) +
    3;
  const [releases, outflows, gains, fractions] = [0, 0, 0, 0].map(() => new Float64Array(most));
  return { count: 0, releases, outflows, gains, lows: new Int32Array(most), fractions };
}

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
  const gainOf = (release: number): number =>
    price * dam.production(release, { instant: step + 1, before, release, storage: before, spill: 0 }) -
    dam.wearCost * release * release;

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

  /** The common case in one tight loop: whole releases, and one edge. Returns the first node left. */
  function addRows(choices: Choices, level: number, from: number, bottom: number, cost: number): number {
    const { releases, outflows, gains, lows, fractions } = choices;
    let node = from | 0;
    let at = choices.count;
    for (; node > bottom; node--, at++) {
      releases[at] = outflows[at] = priced.releases[level - node];
      gains[at] = priced.gains[level - node] - cost;
      lows[at] = node;
      fractions[at] = 0;
    }
    choices.count = at;
    return node;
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
      const top = inSteps(water - free - floor, grid);
      const bottom = inSteps(water - most - floor, grid);
      let node = Math.ceil(top) - 1;
      if (whole && only && level - bottom <= turbines)
        node = addRows(choices, level | 0, node, bottom, cost - rewardOf(multipliers, only));
      for (; node > bottom; node--) {
        const tabulated = whole && level - node <= turbines;
        const release = tabulated ? priced.releases[level - node] : tidy((level - node) * grid);
        add(choices, release, release, node, (tabulated ? priced.gains[level - node] : gainOf(release)) - cost, water);
      }
      addRelease(choices, most, water, cost);
    },
  };
}
