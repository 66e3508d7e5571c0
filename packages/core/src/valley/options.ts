import type { Landing } from "../automata/edge-finder";
import type { Edge, Watch } from "../automata/watch";
import { gainsVary } from "../lake/moves";
import type { Dam, Problem } from "../problem";
import { dependenceOf, discountAt, earningsFor } from "../water/earnings";
import { beforeEvaporation, placeOf } from "../water/flow";
import { type Lattice, storageAt, tidy } from "../water/lattice";
import { leastRow, mostRow, owedOf, type Reach } from "./reach";

/** Where options end: an edge, and `fraction` past the state `standing * lattice.size + node` of the next instant. */
export interface Cell {
  edge: Edge;
  state: number;
  fraction: number;
}

/**
 * One dam's choices in one step. A slot is a standing, or a standing and the storage before the step if a plugin
 * reads that. With water w in slot s, the options are `bounds[s * (water + 1) + w]` up to the next bound.
 */
export interface DamStep extends Reach {
  /** Slots to a standing: 1, or the lattice's size. */
  befores: number;
  slots: number;
  bounds: Int32Array;
  /** By option. */
  cellOf: Int32Array;
  outflowOf: Int32Array;
  rowOf: Int32Array;
  cells: Cell[];
  /** Cell i is state i, and no constraint is settled. */
  plain: boolean;
  /** Gains depend on more than the release, so each option of a standing has a row of its own. */
  varies: boolean;
  /** For each squared hm3. Like the gains, it is discounted. */
  arrivalCost: number;
  /** By row. Unless gains vary, row r releases r grid steps, and row turbines + 1 + r is the best of r or fewer. */
  atPrice(price: number): { gains: Float64Array; releases: Float64Array };
}

/** One step of one dam. */
export interface Site {
  problem: Problem;
  dam: Dam;
  lattice: Lattice;
  step: number;
  reach: Reach;
}

const CACHED_PRICES = 256;
const CACHED_GAINS = 2e6;

/** Some of the minimum release goes round the turbines, so there is one option for each amount of water. */
const bypasses = ({ minimum, turbines }: Reach): boolean => minimum > turbines;

function landingOf(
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

type Rows = { energy: number[]; cost: number[]; releases: number[] };

function pricer({ energy, cost, releases: own }: Rows, withBest: boolean): DamStep["atPrice"] {
  const known = new Map<number, ReturnType<DamStep["atPrice"]>>();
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

function rowMaker(site: Site): { rows: Rows; add(before: number, water: number, row: number): void } {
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

export function optionsOf(site: Site, watch: Watch): DamStep {
  const { problem, dam, lattice, step, reach } = site;
  const { flows, spill } = watch.reads[step];
  const varies = gainsVary(dam, step);
  const befores = flows || dependenceOf(dam, step) === "before" ? lattice.size : 1;
  const slots = watch.standings[step].length * befores;
  const edges = watch.edges[step];
  const places = Array.from({ length: lattice.size }, (_, node) =>
    placeOf(problem, dam, lattice, step + 1, storageAt(lattice, node)),
  );
  const cellFor = (edge: Edge, node: number): Cell => ({
    edge,
    state: edge.to * lattice.size + Math.floor(places[node]),
    fraction: places[node] % 1,
  });
  const plain = edges.length === 1 && edges[0].held.length === 0 && places.every((place, node) => place === node);
  const cells = plain ? places.map((node) => cellFor(edges[0], node)) : [];
  const cellAt = new Int32Array(plain ? 0 : edges.length * lattice.size).fill(-1);
  const bounds = new Int32Array(slots * (reach.water + 1) + 1);
  // Releases that leave the lake full differ only in their gain, unless a plugin can tell them apart.
  const everyRow = flows || spill || varies;
  const most = (bounds.length - 1) * (1 + (everyRow ? reach.turbines : Math.min(reach.turbines, lattice.size)));
  const [cellOf, outflowOf, rowOf] = [0, 0, 0].map(() => new Int32Array(most));
  const { rows, add } = rowMaker(site);
  for (let row = 0; row <= reach.turbines && !varies; row++) add(0, row + reach.lowest, row);

  let [option, job, ownOption] = [0, 0, 0];
  for (let slot = 0; slot < slots; slot++) {
    const edgeOf = watch.edgeOf[step][Math.floor(slot / befores)];
    if (slot % befores === 0) ownOption = 0;
    for (let water = 0; water <= reach.water; water++) {
      const [last, owed] = [mostRow(reach, water), owedOf(reach, water)];
      const first = everyRow ? leastRow(reach, water) : Math.max(0, Math.min(last, water - reach.capacity));
      for (let row = first; row <= last; row++, option++, ownOption++) {
        const node = Math.min(water - Math.max(row, owed), reach.capacity);
        if (varies && slot < befores) add(slot, water, row);
        outflowOf[option] = water - node;
        rowOf[option] = varies ? ownOption : row === first ? reach.turbines + 1 + row : row;
        cellOf[option] = node;
        if (plain) continue;
        const edge = edges.length === 1 ? 0 : edgeOf[flows ? ownOption : bypasses(reach) ? water : water - row];
        const key = edge * lattice.size + node;
        if (cellAt[key] < 0) cellAt[key] = cells.push(cellFor(edges[edge], node)) - 1;
        cellOf[option] = cellAt[key];
      }
      bounds[++job] = option;
    }
  }
  const arrivalCost = discountAt(problem, step) * dam.arrivalCost;
  return {
    ...reach,
    befores,
    slots,
    bounds,
    cellOf,
    outflowOf,
    rowOf,
    cells,
    plain,
    varies,
    arrivalCost,
    atPrice: pricer(rows, !varies),
  };
}
