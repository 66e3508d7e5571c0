import { type Draft, idleStep, leastRelease, mostRelease, storageAfter } from "../../step/balance";
import { type Edge, isIdle, type Watch } from "../automata/watch";
import { placeOf, storageAt } from "../lattice";
import { drawsOnWater, rowsVary } from "./block-rows";
import { eachOpening, openingsOf } from "./gates";
import { landingAt, openingOf, owedAt, type Site } from "./landings";
import { type Player, playersOf } from "./player";
import { minimumRest, type Reach } from "./reach";
import { type Pricer, pricer, type Run, rowMaker } from "./rows";
import { type Slots, waterIn } from "./slots";

/** Where options end: an edge, and `fraction` past the state `standing * lattice.size + node` of the next instant. */
export interface Cell {
  edge: Edge;
  state: number;
  fraction: number;
  /** Of the storage that the step ends with, before the next step's evaporation. */
  node: number;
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
  /** In grid steps. It is kept only if the step is `aimed`. */
  releaseOf: Int32Array;
  /** The most options with open gates that one amount of water has. They follow those with shut gates. */
  openings: number;
  runs: readonly Run[];
  /** The releases are targets, chosen before the inflow is seen. */
  aimed: boolean;
  cells: Cell[];
  /** Cell i is state i, and no constraint is settled. */
  plain: boolean;
  /** It is plain, with one slot, and its options depend on its limits alone. */
  simple: boolean;
  /** Gains depend on more than the release, so each option of a standing has a row of its own. */
  varies: boolean;
  /** For each squared hm3. Like the gains, it is discounted. */
  arrivalCost: number;
  /** By row. Unless gains vary, row r releases r grid steps, and row turbines + 1 + r is the best of r or fewer. Runs come last. */
  atPrice: Pricer;
  playerAt(price: number): Player;
}

const LIMITS = ["bed", "lowest", "capacity", "minimum", "turbines", "gates"] as const;

/** `wider` is a step of the same dam that can hold as much water or more. Its options serve if they are the same. */
export function optionsOf(site: Site, watch: Watch, wider?: DamStep): DamStep {
  const { problem, setting, lattice, reach } = site;
  const { dam, step } = setting;
  const { each, water: top } = site.slots;
  const { flows, spill } = watch.reads[step];
  const varies = rowsVary(problem, dam, step);
  const slots = watch.standings[step].length * each;
  const edges = watch.edges[step];
  const places = Array.from({ length: lattice.size }, (_, node) =>
    placeOf(problem, dam, lattice, step + 1, storageAt(lattice, node)),
  );
  const cellFor = (edge: Edge, node: number, place: number): Cell => ({
    edge,
    node,
    state: edge.to * lattice.size + Math.floor(place),
    fraction: place % 1,
  });
  // A minimum release that is off the grid ends between two nodes. Only its whole steps reach the dam below, so that
  // the tables never make water.
  const rest = minimumRest(setting.minimum, lattice.grid);
  const placeUnder = (node: number): number =>
    placeOf(problem, dam, lattice, step + 1, storageAt(lattice, node - rest));
  const plain = rest === 0 && edges.length === 1 && isIdle(edges[0]) && places.every((place, node) => place === node);
  const cells = plain ? places.map((place, node) => cellFor(edges[0], node, place)) : [];
  const { rows, add } = rowMaker(site);
  const idle = idleStep(step + 1, lattice.bed);
  for (let row = 0; row <= reach.turbines && !varies; row++) add(idle, row + reach.lowest, row);
  const arrivalCost = setting.discount * dam.arrivalCost;
  const playerAt = playersOf(site);
  const aimed = problem.target === true;
  const simple = plain && slots === 1 && !flows && !spill && !varies;
  if (simple && wider?.simple && LIMITS.every((limit) => wider[limit] === reach[limit])) {
    return {
      ...wider,
      ...reach,
      ...site.slots,
      cells,
      arrivalCost,
      playerAt,
      atPrice: pricer(site, rows, true, wider.runs),
    };
  }

  const cellAt = new Int32Array(plain ? 0 : 2 * edges.length * lattice.size).fill(-1);
  const bounds = new Int32Array(slots * (top + 1) + 1);
  // Releases that leave the lake full differ only in their gain, unless a plugin can tell them apart. So do the ways
  // of sharing an outflow between the turbines and the gates. A target can come to any of them.
  const everySplit = flows || spill || aimed;
  const everyRow = everySplit || varies;
  const { amounts, releases } = openingsOf(reach, lattice.size);
  const openings = everySplit ? amounts * releases : amounts;
  const most =
    (bounds.length - 1) * (1 + openings + (everyRow ? reach.turbines : Math.min(reach.turbines, lattice.size)));
  const [cellOf, outflowOf, rowOf] = [0, 0, 0].map(() => new Int32Array(most));
  const releaseOf = new Int32Array(aimed ? most : 0);
  const runs: Run[] = [];
  /** By outflow, its run, where the water has no bearing on that. */
  const sharedRuns: number[] = [];
  const byWater = drawsOnWater(problem, setting);

  let [option, job, ownOption, slot, water] = [0, 0, 0, 0, 0];
  let edgeOf = watch.edgeOf[step][0];
  let opening: Draft | undefined;

  /** `priced` is the option's row, or the complement of its run. Later standings have the rows of the first. */
  function put(row: number, leaving: number, priced: number): void {
    const node = storageAfter(reach, water, leaving);
    outflowOf[option] = water - node;
    rowOf[option] = slot < each ? priced : rowOf[ownOption];
    cellOf[option] = node;
    if (aimed) releaseOf[option] = row;
    if (!plain) {
      const edge = edges.length === 1 ? 0 : edgeOf[flows ? ownOption : landingAt(reach, water, row, node)];
      const under = rest > 0 && water - node === reach.minimum && node > reach.lowest;
      const key = 2 * (edge * lattice.size + node) + Number(under);
      if (cellAt[key] < 0)
        cellAt[key] = cells.push(cellFor(edges[edge], node, under ? placeUnder(node) : places[node])) - 1;
      cellOf[option] = cellAt[key];
    }
    option++;
    ownOption++;
  }

  function rowFor(row: number, leaving: number): number {
    if (!opening) return row;
    add(opening, water, row, leaving);
    return rows.releases.length - 1;
  }

  function runFor(leaving: number, least: number, most: number): number {
    const shared = !byWater && owedAt(site, water) === setting.minimum;
    if (shared && sharedRuns[leaving] !== undefined) return sharedRuns[leaving];
    const first = rowFor(least, leaving);
    for (let row = least + 1; row <= most; row++) rowFor(row, leaving);
    if (shared) sharedRuns[leaving] = runs.length;
    return runs.push([first, first + most - least]) - 1;
  }

  function open(leaving: number, least: number, most: number): void {
    if (everySplit) for (let row = most; row >= least; row--) put(row, leaving, rowFor(row, leaving));
    else put(most, leaving, slot < each ? ~runFor(leaving, least, most) : 0);
  }

  for (; slot < slots; slot++) {
    edgeOf = watch.edgeOf[step][Math.floor(slot / each)];
    if (slot % each === 0) ownOption = 0;
    for (let entry = 0; entry <= top; entry++) {
      water = waterIn(site.slots, reach, slot, entry);
      opening = varies && slot < each ? openingOf(site, slot, entry) : undefined;
      const last = mostRelease(reach, water);
      const first = everyRow ? leastRelease(reach, water) : Math.max(0, Math.min(last, water - reach.capacity));
      for (let row = first; row <= last; row++)
        put(row, row, !varies && row === first ? reach.turbines + 1 + row : rowFor(row, row));
      // Of equal options the first is taken, so the gates stay shut unless opening them gains something.
      eachOpening(reach, water, open);
      bounds[++job] = option;
    }
  }
  const firstRun = (varies ? 1 : 2) * rows.releases.length;
  for (let at = 0; at < option && runs.length > 0; at++) if (rowOf[at] < 0) rowOf[at] = firstRun + ~rowOf[at];
  return {
    ...reach,
    ...site.slots,
    slots,
    bounds,
    cellOf,
    outflowOf,
    rowOf,
    releaseOf,
    runs,
    openings,
    aimed,
    cells,
    plain,
    simple,
    varies,
    arrivalCost,
    playerAt,
    atPrice: pricer(site, rows, !varies, runs),
  };
}
