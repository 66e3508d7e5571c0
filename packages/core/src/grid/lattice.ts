import type { Problem } from "../contracts/problem";
import { type Dam, floorOf } from "../model/dam";
import { tidy } from "../model/volume";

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
    for (const release of [...dam.release.min, ...dam.release.max]) volumes.add(release);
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
