// A dam's tables are by the water that it holds. Where a plugin reads where that water came from, they have a slot for
// each storage before the step, or for each inflow, or for each pair.
import type { Problem } from "../../contracts/problem";
import { FIELD } from "../../step/lazy-step";
import { inSteps, type Lattice } from "../lattice";
import type { Reach } from "./reach";

export interface Slots {
  /** 1, or the lattice's size. */
  befores: number;
  /** The inflows that have a slot each, in grid steps. If there are any, a slot's water leaves its inflow out. */
  inflows?: readonly number[];
  /** The slots of one standing. Slot `before * inflows.length + k` is that of inflow k. */
  each: number;
  /** The most water that a slot is tabulated for. */
  water: number;
}

export function slotsOf(
  problem: Problem,
  dam: number,
  step: number,
  { grid, size }: Lattice,
  reach: Reach,
  detail: number,
): Slots {
  const befores = detail & FIELD.before ? size : 1;
  if (!(detail & FIELD.inflow)) return { befores, each: befores, water: reach.water };
  const volumes = problem.outcomes[step].flatMap(({ inflows }) =>
    inflows.map(({ volumes }) => inSteps(volumes[dam], grid)),
  );
  const inflows = [...new Set(volumes.flatMap((volume) => [Math.floor(volume), Math.ceil(volume) + 0]))].sort(
    (a, b) => a - b,
  );
  return { befores, inflows, each: befores * inflows.length, water: reach.water - reach.inflow };
}

/** The slot and the water that an inflow adds, in grid steps. One that has no slot takes that of the nearest. */
export function placeInflow({ inflows }: Pick<Slots, "inflows">, inflow: number): [slot: number, water: number] {
  if (!inflows) return [0, inflow];
  const distances = inflows.map((each) => Math.abs(each - inflow));
  return [distances.indexOf(Math.min(...distances)), 0];
}

/** The water that entry `water` of a standing's slot stands for. */
export const waterIn = ({ inflows }: Slots, { bed }: Reach, slot: number, water: number): number =>
  Math.max(bed, inflows ? water + inflows[slot % inflows.length] : water);
