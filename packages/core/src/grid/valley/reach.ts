import type { Bounds, Setting } from "../../step/balance";
import { inSteps, type Lattice } from "../lattice";

/** A dam's bounds in one step, in grid steps above its lattice's floor. Those off the grid are rounded outwards. */
export interface Reach extends Bounds {
  /** Losses take the water no lower. */
  bed: number;
  gates: number;
  /** The most water that it can hold before releasing, the most of that which is inflow, and the most that can leave it. */
  water: number;
  inflow: number;
  outflow: number;
}

/** The most that can leave a dam that holds up to `water`. */
export const mostOutflow = (
  { minimum, turbines, gates, capacity }: Bounds & Pick<Reach, "gates">,
  water: number,
): number => Math.max(0, Math.min(Math.max(minimum, turbines + gates), water), water - capacity);

/** The part of a grid step by which a minimum release exceeds that of the reach. */
export const minimumRest = (minimum: number, grid: number): number => inSteps(minimum, grid) % 1;

/** `inflow` and `arrivals` are the most of each, in grid steps. */
export function reachOf(setting: Setting, { floor, grid, size }: Lattice, inflow: number, arrivals: number): Reach {
  const water = Math.max(0, size - 1 + inflow + arrivals);
  const bounds = {
    lowest: Math.floor(inSteps(setting.lowest - floor, grid)),
    capacity: Math.ceil(inSteps(setting.capacity - floor, grid)),
    minimum: Math.floor(inSteps(setting.minimum, grid)),
    turbines: Math.min(water, Math.ceil(inSteps(setting.turbines, grid))),
    gates: Math.min(water, Math.ceil(inSteps(setting.gates, grid))),
  };
  const bed = Math.max(0, inSteps(setting.floor - floor, grid));
  return { ...bounds, bed, water, inflow, outflow: mostOutflow(bounds, water) };
}
