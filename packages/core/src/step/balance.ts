// The water balance of one dam in one step. With w the water that the lake has once the step's gains and losses are in:
//
//   w       = before + inflow + arrivals - evaporation        losses stop at the lake's floor
//   release in [min(release.min, available), min(release.max, available)],   available = max(0, w - storage.min)
//   storage = min(w - what leaves, storage.max)               the rest is spill
//
// What the gates let go is spill too, and counts towards the minimum.
import { type Dam, floorOf } from "../model/dam";
import { discountAt, type Model } from "../model/model";
import type { DamRecord } from "../model/state";
import { tidy } from "../model/volume";

/** A dam's limits in one step. The functions of `Bounds` take any one unit, so a solver may count in grid steps. */
export interface Bounds {
  /** `storage.min` and `storage.max`. */
  lowest: number;
  capacity: number;
  /** `release.min` and `release.max`. */
  minimum: number;
  turbines: number;
}

/** One dam in one step, in hm3. */
export interface Setting extends Bounds {
  dam: Dam;
  step: number;
  floor: number;
  gates: number;
  discount: number;
}

export function settingOf(model: Pick<Model, "discounts">, dam: Dam, step: number, floor = floorOf(dam)): Setting {
  return {
    dam,
    step,
    floor: dam.floors?.[step] ?? floor,
    discount: discountAt(model, step),
    lowest: dam.storage.min[step],
    capacity: dam.storage.max[step],
    minimum: dam.release.min[step],
    turbines: dam.release.max[step],
    gates: dam.gates?.[step] ?? 0,
  };
}

/** By step. */
export function settingsOf(model: Pick<Model, "discounts" | "steps">, dam: Dam): Setting[] {
  const floor = floorOf(dam);
  return Array.from({ length: model.steps }, (_, step) => settingOf(model, dam, step, floor));
}

/** The part of the minimum release that is there. What the turbines cannot take of it leaves as spill. */
export const owedOf = (bounds: Bounds, water: number): number =>
  Math.max(0, Math.min(bounds.minimum, water - bounds.lowest));

export const leastRelease = (bounds: Bounds, water: number): number => Math.min(bounds.turbines, owedOf(bounds, water));

export const mostRelease = (bounds: Bounds, water: number): number =>
  Math.max(0, Math.min(bounds.turbines, water - bounds.lowest));

export const storageAfter = (bounds: Bounds, water: number, release: number): number =>
  Math.min(water - Math.max(release, owedOf(bounds, water)), bounds.capacity);

/** What evaporation would take in the step, were the water there. */
export const lossOf = ({ dam, step }: Pick<Setting, "dam" | "step">, before: number): number =>
  dam.evaporation ? tidy(dam.evaporation(before, step)) : 0;

/** Evaporation draws on the lake, the arrivals and the inflow. `present` is the sum of the first two. */
export const evaporationOf = ({ dam, floor }: Setting, loss: number, present: number, offered: number): number =>
  dam.evaporation ? tidy(Math.min(loss, present + Math.max(0, offered) - floor)) : 0;

/** A negative inflow takes no more than the water that evaporation has left above the floor. */
export const inflowOf = ({ floor }: Pick<Setting, "floor">, held: number, offered: number): number =>
  Math.max(offered, Math.min(0, floor - held));

/** A step that is being worked out. */
export type Draft = { -readonly [Field in keyof DamRecord]: DamRecord[Field] };

/**
 * Shares the water among the turbines, the lake and the spillway. The release is the nearest to `wanted` allowed, and the
 * gates, asked for `gates` hm3, get what it leaves.
 */
export function shareOut(
  setting: Bounds & Pick<Setting, "gates">,
  water: number,
  wanted: number,
  draft: Draft,
  gates = 0,
): Draft {
  const owed = owedOf(setting, water);
  const release = tidy(
    Math.min(Math.max(wanted, owed - Math.min(gates, setting.gates), 0), mostRelease(setting, water)),
  );
  const opened = gates > 0 ? Math.max(0, Math.min(gates, setting.gates, water - setting.lowest - release)) : 0;
  const storage = tidy(storageAfter(setting, water, release + opened));
  const spills = opened > 0 || storage >= setting.capacity || owed > setting.turbines;
  draft.release = release;
  draft.storage = storage;
  draft.spill = spills ? Math.max(0, tidy(water - release - storage)) : 0;
  draft.shortage = owed < setting.minimum ? tidy(setting.minimum - owed) : 0;
  return draft;
}

/** A step in which no water moves. */
export const idleStep = (instant: number, storage: number): Draft => ({
  instant,
  before: storage,
  inflow: 0,
  arrivals: 0,
  evaporation: 0,
  release: 0,
  spill: 0,
  shortage: 0,
  storage,
  energy: 0,
  gain: 0,
});

/** The water that a step brings and loses, before any is released. `waterOf` it is what there is to share. */
export function takeIn(
  setting: Setting,
  before: number,
  offered: number,
  arrivals: number,
  loss = lossOf(setting, before),
): Draft {
  const draft = idleStep(setting.step + 1, before);
  draft.arrivals = arrivals;
  draft.evaporation = evaporationOf(setting, loss, before + arrivals, offered);
  draft.inflow = inflowOf(setting, before - draft.evaporation + arrivals, offered);
  return draft;
}

export const waterOf = ({ floor }: Setting, { before, evaporation, arrivals, inflow }: Draft): number =>
  Math.max(floor, before - evaporation + arrivals + inflow);
