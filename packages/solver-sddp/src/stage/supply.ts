// Before any arrivals, a lake with the storage x and the inflow w has max(floor, x - evaporation(x) + w) hm3. That is not
// concave in x, so a programme that gives a bound is handed a line that lies above it, and may leak the excess.

import { capacityOf, type Dam, floorOf, outcomesAfter, type Problem } from "@headrace/core";
import { once } from "../once";

const BLIND_PIECES = 16;

/** The line `base + slope * x`. The true water is never more than `leak` under it. */
export interface Supply {
  base: number;
  slope: number;
  leak: number;
}

const floors = once<Dam, number>(floorOf);

const unfloored = (dam: Dam, step: number, storage: number, inflow: number): number =>
  storage - (dam.evaporation?.(storage, step) ?? 0) + inflow;

export const ownWater = (dam: Dam, step: number, storage: number, inflow: number): number =>
  Math.max(floors(dam), unfloored(dam, step, storage, inflow));

export function supplyOf(dam: Dam, step: number, inflow: number): Supply {
  // Where a step is the second half of one, the first may have left the lake under its floor.
  const owed = (dam.floors?.[step - 1] ?? Infinity) < floorOf(dam) ? lineOver(dam, step - 1, 0).leak : 0;
  const { base, slope, leak } = lineOver(dam, step, inflow);
  return { base, slope, leak: leak + owed };
}

function lineOver(dam: Dam, step: number, inflow: number): Supply {
  if (!dam.evaporation && inflow >= 0) return { base: inflow, slope: 1, leak: 0 };
  const [floor, capacity] = [floorOf(dam), capacityOf(dam)];
  const shape = dam.shapes?.evaporation;
  const breaks = shape
    ? (shape.breaks ?? [])
    : Array.from({ length: BLIND_PIECES }, (_, piece) => floor + ((capacity - floor) * piece) / BLIND_PIECES);
  const nodes = [floor, ...breaks.filter((node) => node > floor && node < capacity).sort((a, b) => a - b), capacity];
  const left = (storage: number): number => unfloored(dam, step, storage, inflow);
  // Between two nodes a concave or convex function is off its chord by at most twice what it is at the middle.
  const bend = Math.max(
    ...nodes.slice(1).map((node, at) => Math.abs(2 * left((nodes[at] + node) / 2) - left(nodes[at]) - left(node))),
  );
  const own = (storage: number): number => ownWater(dam, step, storage, inflow);
  const slope = capacity > floor ? (own(capacity) - own(floor)) / (capacity - floor) : 1;
  const base = bend + Math.max(...nodes.map((node) => own(node) - slope * node));
  return { base, slope, leak: bend + Math.max(...nodes.map((node) => base + slope * node - left(node))) };
}

/** The chord of the water that the lake would have if its losses did not stop at its floor. */
export function unflooredOf(dam: Dam, step: number, inflow: number): Omit<Supply, "leak"> {
  const [floor, capacity] = [floorOf(dam), capacityOf(dam)];
  const [low, high] = [floor, capacity].map((storage) => unfloored(dam, step, storage, inflow));
  const slope = capacity > floor ? (high - low) / (capacity - floor) : 1;
  return { base: low - slope * floor, slope };
}

/** The water that the lines add to half-full lakes in a mean year, as a share of all inflows. */
export function surplusOf(problem: Problem): number {
  let [added, all] = [0, 0];
  for (const step of problem.outcomes.keys()) {
    for (const { volumes, weight } of outcomesAfter(problem, step).flatMap(({ inflows }) => inflows)) {
      for (const [index, dam] of problem.dams.entries()) {
        const [{ base, slope }, half] = [supplyOf(dam, step, volumes[index]), (floorOf(dam) + capacityOf(dam)) / 2];
        added += weight * (base + slope * half - ownWater(dam, step, half, volumes[index]));
        all += weight * Math.abs(volumes[index]);
      }
    }
  }
  const rooms = problem.dams.reduce((sum, dam) => sum + capacityOf(dam) - floorOf(dam), 0);
  return added / (all || rooms || 1);
}
