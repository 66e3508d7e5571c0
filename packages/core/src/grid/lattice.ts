import type { Problem } from "../contracts/problem";
import { capacityOf, type Dam, floorOf } from "../model/dam";
import { tidy } from "../model/volume";
import { lossOf } from "../step/balance";

/** The storages at which values are tabulated: floor, floor + grid, and so on to the first at or above capacity. */
export interface Lattice {
  floor: number;
  grid: number;
  size: number;
}

/** A volume counted in grid steps, and whole if it is within rounding noise of that. */
export function inSteps(volume: number, grid: number): number {
  const steps = volume / grid;
  const whole = Math.round(steps);
  return Math.abs(steps - whole) < 1e-9 ? whole + 0 : steps;
}

export function latticeOf(dam: Dam, grid: number): Lattice {
  const floor = floorOf(dam);
  return { floor, grid, size: Math.ceil(inSteps(Math.max(...dam.storage.max) - floor, grid)) + 1 };
}

/** A lattice for tables, which are by the storage less all that the next step's evaporation would take. */
export interface TableLattice extends Lattice {
  /** The lake's own floor. The nodes under it stand for what evaporation has yet to take from the inflow. */
  bed: number;
}

export function tableLattice({ grid, steps, tablesFromFloor }: Problem, dam: Dam): TableLattice {
  const { floor, size } = latticeOf(dam, grid);
  let debt = 0;
  for (let step = 0; dam.evaporation && !tablesFromFloor && step < steps; step++) {
    // A loss may grow faster than the storage just above the floor.
    for (const nodes of [0, 1, 2, 4, 8]) {
      const storage = Math.min(capacityOf(dam), floor + nodes * grid);
      debt = Math.max(debt, lossOf({ dam, step }, storage) - (storage - floor));
    }
  }
  const below = Math.ceil(inSteps(debt, grid));
  return { floor: below > 0 ? tidy(floor - below * grid) : floor, grid, size: size + below, bed: floor };
}

/** Where a storage stands in the tables of an instant. Storage and inflow then still matter only through their sum. */
export function placeOf(
  { steps, endless }: Pick<Problem, "steps" | "endless">,
  dam: Dam,
  lattice: TableLattice,
  instant: number,
  storage: number,
): number {
  const dries = dam.evaporation && (instant < steps || endless);
  const loss = dries ? lossOf({ dam, step: instant % steps }, Math.max(lattice.bed, storage)) : 0;
  return positionOf(lattice, storage - loss);
}

/** The storage that a step's evaporation would bring down to `left`, nearly. */
export function beforeEvaporation(dam: Dam, step: number, left: number): number {
  if (!dam.evaporation) return left;
  const [floor, capacity] = [floorOf(dam), capacityOf(dam)];
  const lossAt = (storage: number): number => lossOf({ dam, step }, Math.max(floor, Math.min(capacity, storage)));
  const loss = lossAt(left + lossAt(left));
  return loss === 0 ? Math.min(capacity, left) : Math.max(floor, Math.min(capacity, tidy(left + loss)));
}

export function storageAt({ floor, grid }: Lattice, node: number): number {
  return tidy(floor + node * grid);
}

/** Where a storage falls among the nodes: 2.5 is halfway between nodes 2 and 3. */
export function positionOf({ floor, grid, size }: Lattice, storage: number): number {
  return Math.max(0, Math.min(size - 1, inSteps(storage - floor, grid)));
}

/** Reads a table that starts at `offset`, linearly between its nodes. */
export function interpolate(values: Float64Array, offset: number, position: number): number {
  const node = Math.floor(position);
  const low = values[offset + node];
  return node === position ? low : low + (position - node) * (values[offset + node + 1] - low);
}

/** Every volume that a storage can differ from its floor by. */
export function volumesOf({ dams, outcomes }: Pick<Problem, "dams" | "outcomes">): Set<number> {
  const volumes = new Set<number>();
  for (const dam of dams) {
    const floor = floorOf(dam);
    for (const level of [dam.storage.initial, ...dam.storage.min, ...dam.storage.max]) volumes.add(level - floor);
    for (const flow of [...dam.release.min, ...dam.release.max, ...(dam.gates ?? [])]) volumes.add(flow);
  }
  for (const { inflows } of outcomes.flat()) {
    for (const inflow of inflows) for (const volume of inflow.volumes) volumes.add(volume);
  }
  return volumes;
}

/** Whether storages never leave the lattice, so that nothing is interpolated. */
export function isOnGrid(problem: Problem): boolean {
  if (problem.dams.some(({ evaporation }) => evaporation)) return false;
  return [...volumesOf(problem)].every((volume) => Number.isInteger(inSteps(volume, problem.grid)));
}

/** Shares an amount between the two storage nodes around a position, in a table with `stride` entries a node. */
export function deposit(table: Float64Array, position: number, stride: number, entry: number, amount: number): void {
  const node = Math.floor(position);
  const upper = amount * (position - node);
  table[node * stride + entry] += amount - upper;
  if (position > node) table[(node + 1) * stride + entry] += upper;
}
