// One dam's water balance in one step, on true volumes.
import type { Problem } from "../contracts/problem";
import { type Lattice, positionOf } from "../grid/lattice";
import { type Dam, floorOf } from "../model/dam";
import { tidy } from "../model/volume";

export interface Flow {
  release: number;
  /** At the end of the step. */
  storage: number;
  spill: number;
  shortage: number;
}

/** What becomes of the water present. The release is the nearest to `wanted` that the turbines and the water allow. */
export function flowOf({ release: limits, storage: bounds }: Dam, step: number, water: number, wanted: number): Flow {
  const available = Math.max(0, water - bounds.min[step]);
  const owed = Math.min(limits.min[step], available);
  const release = tidy(Math.min(Math.max(wanted, owed), limits.max[step], available));
  const storage = tidy(Math.min(water - Math.max(release, owed), bounds.max[step]));
  const spills = storage >= bounds.max[step] || owed > limits.max[step];
  return {
    release,
    storage,
    spill: spills ? Math.max(0, tidy(water - release - storage)) : 0,
    shortage: owed < limits.min[step] ? tidy(limits.min[step] - owed) : 0,
  };
}

/** What a step takes from the storage that it starts with. It takes no more than the water above the floor. */
export function evaporationOf(dam: Dam, step: number, storage: number): number {
  if (!dam.evaporation) return 0;
  const loss = dam.evaporation(storage, step);
  return tidy(storage - loss >= dam.storage.min[step] ? loss : Math.min(loss, Math.max(0, storage - floorOf(dam))));
}

/**
 * Where a storage stands in the tables of an instant. They are by what is left after the next step's evaporation, so
 * that storage and inflow still matter only through their sum.
 */
export function placeOf(
  { steps, endless }: Pick<Problem, "steps" | "endless">,
  dam: Dam,
  lattice: Lattice,
  instant: number,
  storage: number,
): number {
  const dries = dam.evaporation && (instant < steps || endless);
  return positionOf(lattice, dries ? storage - evaporationOf(dam, instant % steps, storage) : storage);
}

/** The storage that evaporation leaves at `left`, nearly. */
export function beforeEvaporation(dam: Dam, step: number, left: number): number {
  if (!dam.evaporation) return left;
  const capacity = Math.max(...dam.storage.max);
  const guess = Math.min(capacity, left + evaporationOf(dam, step, Math.min(capacity, left)));
  return Math.min(capacity, left + evaporationOf(dam, step, guess));
}
