import type { Delay } from "./link";
import type { Shape } from "./shape";
import type { Observation, Step } from "./state";

/** The MWh that a release, in hm3, produces. A grid solver's tables grow with the fields of `step` that it reads. */
export type Production = (release: number, step: Step) => number;

/** What a step earns besides its energy, in the currency of the prices. A cost is negative. */
export type GainTerm = (step: Step) => number;

/** The hm3 that a step that starts with this storage loses, if the water is there. */
export type Evaporation = (storage: number, step: number) => number;

/** What the storage left at the last instant, in hm3, is worth. */
export type FinalValue = (storage: number) => number;

/** Volumes are in hm3. Bounds hold one value a step. */
export interface Dam {
  name: string;
  storage: { min: readonly number[]; max: readonly number[]; initial: number };
  /** `min` leaves the dam whenever the water is there. What the turbines cannot take of it is spill. */
  release: { min: readonly number[]; max: readonly number[] };
  /** This and `gainTerm` may be shown less than a whole `Step`, if their plugins read no more. */
  production(release: number, step: Observation): number;
  wearCost: number;
  arrivalCost: number;
  /** For each hm3 of `release.min` that is not there. */
  shortageCost: number;
  gainTerm?(step: Observation): number;
  evaporation?: Evaporation;
  finalValue: FinalValue;
  /** Those that its plugins state. `gains` lists the terms whose sum is `gainTerm`. */
  shapes?: {
    production?: Shape;
    finalValue?: Shape;
    evaporation?: Shape;
    gains?: readonly { term: GainTerm; shape?: Shape }[];
  };
  /** Pairs of a storage and the height of the water in metres, both rising. */
  elevation?: readonly (readonly [number, number])[];
  /** The index of the dam that receives this one's release, and its spill unless it has an `overflow`. */
  downstream?: number;
  /** The dam that receives its spill, where that is not `downstream`. */
  overflow?: number;
  /** The most that may be spilt by choice, one value a step. Undefined for none. */
  gates?: readonly number[];
  /** The time that its release and spill take to arrive. Undefined for none. */
  delay?: Delay;
  /** By step, the storage under which losses cannot take the lake. By default, the lowest `storage.min`. */
  floors?: readonly number[];
}

/** The lowest storage that the dam can have. */
export function floorOf({ storage }: Pick<Dam, "storage">): number {
  let floor = Infinity;
  for (let step = 0; step < storage.min.length; step++) floor = Math.min(floor, storage.min[step]);
  return floor;
}

export const capacityOf = ({ storage }: Pick<Dam, "storage">): number => Math.max(...storage.max);
