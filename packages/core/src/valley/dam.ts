import { type EdgeFinder, edgeFinder, type Landing } from "../automata/edge-finder";
import { createWatch, type Edge, type Watch } from "../automata/watch";
import type { Dam, Problem } from "../problem";
import { inSteps, type Lattice, latticeOf, positionOf, storageAt, tidy } from "../water/lattice";

/** A dam's bounds in one step, in grid steps above its floor. Those off the grid are rounded outwards. */
export interface Reach {
  lowest: number;
  capacity: number;
  /** The largest release. */
  turbines: number;
  /** The most water that it can hold before releasing, and the most that can leave it. */
  water: number;
  outflow: number;
}

/**
 * One dam's choices in one step. A slot is a standing, or a standing and the storage before the step if an automaton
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
  /** Where options end: an edge, and the state `standing * lattice.size + node` at the next instant. */
  cells: { edge: Edge; state: number }[];
  /** Cell i is state i, and no constraint is settled. */
  plain: boolean;
  /** By row. Row r releases r grid steps; row turbines + 1 + r is the best release of r or fewer, for a full lake. */
  atPrice(price: number): { gains: Float64Array; releases: Float64Array };
}

export interface DamTables {
  dam: Dam;
  lattice: Lattice;
  watch: Watch;
  steps: DamStep[];
  edgeFor: EdgeFinder;
  /** By node. */
  finalValues: Float64Array;
  /** The position of the initial storage. */
  start: number;
}

const CACHED_PRICES = 256;

/** The most that can leave a dam that holds up to `water`. */
export const mostOutflow = ({ turbines, capacity }: Omit<Reach, "water" | "outflow">, water: number): number =>
  Math.max(0, Math.min(turbines, water), water - capacity);

export function reachOf(dam: Dam, { floor, grid, size }: Lattice, step: number, incoming: number): Reach {
  const water = Math.max(0, size - 1 + incoming);
  const limits = {
    lowest: Math.floor(inSteps(dam.storage.min[step] - floor, grid)),
    capacity: Math.ceil(inSteps(dam.storage.max[step] - floor, grid)),
    turbines: Math.min(water, Math.ceil(inSteps(dam.release.max[step], grid))),
  };
  return { ...limits, water, outflow: mostOutflow(limits, water) };
}

const mostRow = ({ turbines, lowest }: Reach, water: number): number => Math.max(0, Math.min(turbines, water - lowest));

/** Without flows, landing i is that of i grid steps left after the release. With them there is one for each option. */
function landingsOf(dam: Dam, lattice: Lattice, step: number, reach: Reach, withFlows: boolean): Landing[] {
  const landings: Landing[] = [];
  const land = (level: number, before: number, row: number): void => {
    const position = Math.min(level, reach.capacity);
    const [storage, previous] = [position, before].map((node) => storageAt(lattice, node));
    landings.push({
      instant: step + 1,
      storage: Math.min(storage, dam.storage.max[step]),
      spill: tidy((level - position) * lattice.grid),
      before: Math.min(previous, dam.storage.max[step - 1] ?? previous),
      release: Math.min(tidy(row * lattice.grid), dam.release.max[step]),
      position,
    });
  };
  for (let before = 0; before < (withFlows ? lattice.size : 1); before++) {
    for (let water = 0; water <= reach.water; water++) {
      for (let row = 0; row <= (withFlows ? mostRow(reach, water) : 0); row++) land(water - row, before, row);
    }
  }
  return landings;
}

function pricer(dam: Dam, { grid }: Lattice, step: number, turbines: number): DamStep["atPrice"] {
  const known = new Map<number, ReturnType<DamStep["atPrice"]>>();
  return (price) => {
    let priced = known.get(price);
    if (priced) return priced;
    priced = { gains: new Float64Array(2 * turbines + 2), releases: new Float64Array(2 * turbines + 2) };
    const { gains, releases } = priced;
    for (let row = 0, best = 0; row <= turbines; row++) {
      releases[row] = Math.min(tidy(row * grid), dam.release.max[step]);
      gains[row] =
        price *
          dam.production(releases[row], {
            instant: step + 1,
            before: 0,
            release: releases[row],
            storage: 0,
            spill: 0,
          }) -
        dam.wearCost * releases[row] * releases[row];
      if (gains[row] > gains[best]) best = row;
      gains[turbines + 1 + row] = gains[best];
      releases[turbines + 1 + row] = releases[best];
    }
    if (known.size < CACHED_PRICES) known.set(price, priced);
    return priced;
  };
}

function optionsOf(lattice: Lattice, watch: Watch, step: number, reach: Reach): Omit<DamStep, keyof Reach | "atPrice"> {
  const { flows, spill } = watch.reads[step];
  const befores = flows ? lattice.size : 1;
  const slots = watch.standings[step].length * befores;
  const edges = watch.edges[step];
  const plain = edges.length === 1 && edges[0].held.length === 0;
  const cells = plain ? Array.from({ length: lattice.size }, (_, state) => ({ edge: edges[0], state })) : [];
  const cellAt = new Int32Array(plain ? 0 : edges.length * lattice.size).fill(-1);
  const bounds = new Int32Array(slots * (reach.water + 1) + 1);
  const most = (bounds.length - 1) * (1 + (flows || spill ? reach.turbines : Math.min(reach.turbines, lattice.size)));
  const [cellOf, outflowOf, rowOf] = [0, 0, 0].map(() => new Int32Array(most));
  let [option, job, flowLanding] = [0, 0, 0];
  for (let slot = 0; slot < slots; slot++) {
    const edgeOf = watch.edgeOf[step][Math.floor(slot / befores)];
    if (slot % befores === 0) flowLanding = 0;
    for (let water = 0; water <= reach.water; water++) {
      const last = mostRow(reach, water);
      // Releases that leave the lake full differ only in their gain, unless an automaton can tell them apart.
      const first = flows || spill ? 0 : Math.max(0, Math.min(last, water - reach.capacity));
      for (let row = first; row <= last; row++, option++) {
        const node = Math.min(water - row, reach.capacity);
        outflowOf[option] = water - node;
        rowOf[option] = row === first ? reach.turbines + 1 + row : row;
        cellOf[option] = node;
        if (plain) continue;
        const edge = edgeOf[flows ? flowLanding++ : water - row];
        const key = edge * lattice.size + node;
        if (cellAt[key] < 0)
          cellAt[key] = cells.push({ edge: edges[edge], state: edges[edge].to * lattice.size + node }) - 1;
        cellOf[option] = cellAt[key];
      }
      bounds[++job] = option;
    }
  }
  return { befores, slots, bounds, cellOf, outflowOf, rowOf, cells, plain };
}

/** `onFlows` is told of each step that an automaton makes far larger, before it is built. */
export function compileDam(
  problem: Problem,
  index: number,
  reaches: readonly Reach[],
  onFlows: (step: number) => void,
): DamTables {
  const dam = problem.dams[index];
  const lattice = latticeOf(dam, problem.grid);
  const watched = problem.constraints.some((constraint) => constraint.dam === index);
  const landings: Landing[][] = [];
  const watch = createWatch(problem, index, (step, withFlows) => {
    if (withFlows) onFlows(step);
    landings[step] = landingsOf(
      dam,
      lattice,
      step,
      watched ? reaches[step] : { ...reaches[step], water: 0 },
      withFlows,
    );
    return landings[step];
  });
  const capacity = Math.max(...dam.storage.max);
  return {
    dam,
    lattice,
    watch,
    steps: reaches.map((reach, step) => ({
      ...reach,
      ...optionsOf(lattice, watch, step, reach),
      atPrice: pricer(dam, lattice, step, reach.turbines),
    })),
    edgeFor: edgeFinder(lattice, landings, watch),
    finalValues: new Float64Array(lattice.size).map((_, node) =>
      dam.finalValue(Math.min(capacity, storageAt(lattice, node))),
    ),
    start: positionOf(lattice, dam.storage.initial),
  };
}
