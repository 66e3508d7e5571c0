import type { Dam } from "../../model/dam";
import { inSteps, type Lattice } from "../lattice";

/** A dam's bounds in one step, in grid steps above its floor. Those off the grid are rounded outwards. */
export interface Reach {
  lowest: number;
  capacity: number;
  /** The minimum release, and the largest. */
  minimum: number;
  turbines: number;
  /** The most water that it can hold before releasing, and the most that can leave it. */
  water: number;
  outflow: number;
}

/** The most that can leave a dam that holds up to `water`. */
export const mostOutflow = ({ minimum, turbines, capacity }: Omit<Reach, "water" | "outflow">, water: number): number =>
  Math.max(0, Math.min(Math.max(minimum, turbines), water), water - capacity);

export function reachOf(dam: Dam, { floor, grid, size }: Lattice, step: number, incoming: number): Reach {
  const water = Math.max(0, size - 1 + incoming);
  const limits = {
    lowest: Math.floor(inSteps(dam.storage.min[step] - floor, grid)),
    capacity: Math.ceil(inSteps(dam.storage.max[step] - floor, grid)),
    minimum: Math.floor(inSteps(dam.release.min[step], grid)),
    turbines: Math.min(water, Math.ceil(inSteps(dam.release.max[step], grid))),
  };
  return { ...limits, water, outflow: mostOutflow(limits, water) };
}

/** The part of the minimum release that is there. */
export const owedOf = ({ minimum, lowest }: Reach, water: number): number =>
  Math.max(0, Math.min(minimum, water - lowest));

export const leastRow = (reach: Reach, water: number): number => Math.min(reach.turbines, owedOf(reach, water));

export const mostRow = ({ turbines, lowest }: Reach, water: number): number =>
  Math.max(0, Math.min(turbines, water - lowest));
