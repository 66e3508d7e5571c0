import type { DamRecord } from "../model/state";
import { type Setting, shareOut, takeIn, waterOf } from "./balance";
import { costOf, costOfArrivals, energyOf, gainAt } from "./gain";

/** One dam's step on true volumes: its balance, then its gain. `loss` saves asking the evaporation plugin again. */
export function playDam(
  setting: Setting,
  before: number,
  offered: number,
  arrivals: number,
  price: number,
  wanted: number,
  loss?: number,
): DamRecord {
  const { dam } = setting;
  const step = takeIn(setting, before, offered, arrivals, loss);
  shareOut(setting, waterOf(setting, step), wanted, step);
  step.energy = energyOf(dam, step);
  const cost = costOf(dam, step, step) + costOfArrivals(dam.arrivalCost, arrivals);
  step.gain = setting.discount * gainAt(price, step.energy, cost);
  return step;
}
