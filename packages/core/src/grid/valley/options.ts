import { idleStep, leastRelease, mostRelease, storageAfter } from "../../step/balance";
import type { Edge, Watch } from "../automata/watch";
import { gainsVary } from "../detail";
import { placeOf, storageAt } from "../lattice";
import { bypasses, openingOf, type Site } from "./landings";
import { minimumRest, type Reach } from "./reach";
import { type Pricer, pricer, rowMaker } from "./rows";
import { type Slots, waterIn } from "./slots";

/** Where options end: an edge, and `fraction` past the state `standing * lattice.size + node` of the next instant. */
export interface Cell {
  edge: Edge;
  state: number;
  fraction: number;
}

/**
 * One dam's choices in one step. A standing has one slot, or several if a plugin reads the storage before the step
 * or its inflow. With water w in slot s, the options are `bounds[s * (water + 1) + w]` up to the next bound.
 */
export interface DamStep extends Reach, Slots {
  /** Of all standings together. */
  slots: number;
  bounds: Int32Array;
  /** By option. */
  cellOf: Int32Array;
  outflowOf: Int32Array;
  rowOf: Int32Array;
  cells: Cell[];
  /** Cell i is state i, and no constraint is settled. */
  plain: boolean;
  /** It is plain, with one slot, and its options depend on its limits alone. */
  simple: boolean;
  /** Gains depend on more than the release, so each option of a standing has a row of its own. */
  varies: boolean;
  /** For each squared hm3. Like the gains, it is discounted. */
  arrivalCost: number;
  /** By row. Unless gains vary, row r releases r grid steps, and row turbines + 1 + r is the best of r or fewer. */
  atPrice: Pricer;
}

const LIMITS = ["bed", "lowest", "capacity", "minimum", "turbines"] as const;

/** `wider` is a step of the same dam that can hold as much water or more. Its options serve if they are the same. */
export function optionsOf(site: Site, watch: Watch, wider?: DamStep): DamStep {
  const { problem, setting, lattice, reach } = site;
  const { dam, step } = setting;
  const { each, water: top } = site.slots;
  const { flows, spill } = watch.reads[step];
  const varies = gainsVary(dam, step);
  const slots = watch.standings[step].length * each;
  const edges = watch.edges[step];
  const places = Array.from({ length: lattice.size }, (_, node) =>
    placeOf(problem, dam, lattice, step + 1, storageAt(lattice, node)),
  );
  const cellFor = (edge: Edge, place: number): Cell => ({
    edge,
    state: edge.to * lattice.size + Math.floor(place),
    fraction: place % 1,
  });
  // A minimum release that is off the grid ends between two nodes. Only its whole steps reach the dam below, so that
  // the tables never make water.
  const rest = minimumRest(setting.minimum, lattice.grid);
  const placeUnder = (node: number): number =>
    placeOf(problem, dam, lattice, step + 1, storageAt(lattice, node - rest));
  const plain =
    rest === 0 && edges.length === 1 && edges[0].held.length === 0 && places.every((place, node) => place === node);
  const cells = plain ? places.map((place) => cellFor(edges[0], place)) : [];
  const { rows, add } = rowMaker(site);
  const idle = idleStep(step + 1, lattice.bed);
  for (let row = 0; row <= reach.turbines && !varies; row++) add(idle, row + reach.lowest, row);
  const arrivalCost = setting.discount * dam.arrivalCost;
  const simple = plain && slots === 1 && !flows && !spill && !varies;
  if (simple && wider?.simple && LIMITS.every((limit) => wider[limit] === reach[limit])) {
    return { ...wider, ...reach, ...site.slots, cells, arrivalCost, atPrice: pricer(rows, true) };
  }

  const cellAt = new Int32Array(plain ? 0 : 2 * edges.length * lattice.size).fill(-1);
  const bounds = new Int32Array(slots * (top + 1) + 1);
  // Releases that leave the lake full differ only in their gain, unless a plugin can tell them apart.
  const everyRow = flows || spill || varies;
  const most = (bounds.length - 1) * (1 + (everyRow ? reach.turbines : Math.min(reach.turbines, lattice.size)));
  const [cellOf, outflowOf, rowOf] = [0, 0, 0].map(() => new Int32Array(most));

  let [option, job, ownOption] = [0, 0, 0];
  for (let slot = 0; slot < slots; slot++) {
    const edgeOf = watch.edgeOf[step][Math.floor(slot / each)];
    if (slot % each === 0) ownOption = 0;
    for (let entry = 0; entry <= top; entry++) {
      const water = waterIn(site.slots, reach, slot, entry);
      const opening = varies && slot < each ? openingOf(site, slot, entry) : undefined;
      const last = mostRelease(reach, water);
      const first = everyRow ? leastRelease(reach, water) : Math.max(0, Math.min(last, water - reach.capacity));
      for (let row = first; row <= last; row++, option++, ownOption++) {
        const node = storageAfter(reach, water, row);
        if (opening) add(opening, water, row);
        outflowOf[option] = water - node;
        rowOf[option] = varies ? ownOption : row === first ? reach.turbines + 1 + row : row;
        cellOf[option] = node;
        if (plain) continue;
        const edge = edges.length === 1 ? 0 : edgeOf[flows ? ownOption : bypasses(reach) ? water : water - row];
        const under = rest > 0 && water - node === reach.minimum && node > reach.lowest;
        const key = 2 * (edge * lattice.size + node) + Number(under);
        if (cellAt[key] < 0)
          cellAt[key] = cells.push(cellFor(edges[edge], under ? placeUnder(node) : places[node])) - 1;
        cellOf[option] = cellAt[key];
      }
      bounds[++job] = option;
    }
  }
  return {
    ...reach,
    ...site.slots,
    slots,
    bounds,
    cellOf,
    outflowOf,
    rowOf,
    cells,
    plain,
    simple,
    varies,
    arrivalCost,
    atPrice: pricer(rows, !varies),
  };
}
