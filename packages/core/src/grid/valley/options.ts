import { discountAt } from "../../model/model";
import { placeOf } from "../../step/balance";
import { dependenceOf, gainsVary } from "../../step/gain";
import type { Edge, Watch } from "../automata/watch";
import { storageAt } from "../lattice";
import { bypasses, type Site } from "./landings";
import { leastRow, mostRow, owedOf, type Reach } from "./reach";
import { type Pricer, pricer, rowMaker } from "./rows";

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
  /** It is plain, with one slot, and its options depend on its limits alone. */
  simple: boolean;
  /** Gains depend on more than the release, so each option of a standing has a row of its own. */
  varies: boolean;
  /** For each squared hm3. Like the gains, it is discounted. */
  arrivalCost: number;
  /** By row. Unless gains vary, row r releases r grid steps, and row turbines + 1 + r is the best of r or fewer. */
  atPrice: Pricer;
}

const LIMITS = ["lowest", "capacity", "minimum", "turbines"] as const;

/** `wider` is a step of the same dam that can hold as much water or more. Its options serve if they are the same. */
export function optionsOf(site: Site, watch: Watch, wider?: DamStep): DamStep {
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
  const { rows, add } = rowMaker(site);
  for (let row = 0; row <= reach.turbines && !varies; row++) add(0, row + reach.lowest, row);
  const arrivalCost = discountAt(problem, step) * dam.arrivalCost;
  const simple = plain && slots === 1 && !flows && !spill && !varies;
  if (simple && wider?.simple && LIMITS.every((limit) => wider[limit] === reach[limit])) {
    return { ...wider, ...reach, cells, arrivalCost, atPrice: pricer(rows, true) };
  }

  const cellAt = new Int32Array(plain ? 0 : edges.length * lattice.size).fill(-1);
  const bounds = new Int32Array(slots * (reach.water + 1) + 1);
  // Releases that leave the lake full differ only in their gain, unless a plugin can tell them apart.
  const everyRow = flows || spill || varies;
  const most = (bounds.length - 1) * (1 + (everyRow ? reach.turbines : Math.min(reach.turbines, lattice.size)));
  const [cellOf, outflowOf, rowOf] = [0, 0, 0].map(() => new Int32Array(most));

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
    simple,
    varies,
    arrivalCost,
    atPrice: pricer(rows, !varies),
  };
}
