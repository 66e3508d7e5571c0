import type { DamRecord, Step } from "../model/state";
import type { Sold } from "./alone";
import { type Draft, type Setting, shareOut, takeIn, waterOf } from "./balance";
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
  return playOut(setting, takeIn(setting, before, offered, arrivals, loss), price, wanted);
}

/** Finishes a step that `takeIn` began. It may be finished again with another release, which overwrites the last. */
export function playOut(setting: Setting, step: Draft, price: number, wanted: number): DamRecord {
  const { dam } = setting;
  step.energy = step.gain = 0;
  shareOut(setting, waterOf(setting, step), wanted, step);
  step.energy = energyOf(dam, step);
  const cost = costOf(dam, step, step) + costOfArrivals(dam.arrivalCost, step.arrivals);
  step.gain = setting.discount * gainAt(price, step.energy, cost);
  return step;
}

/** Like `playOut`, with gates, and with the energy sold by `sell`. That is told the MWh of the release at a steady rate. */
export function playSold(
  setting: Setting,
  step: Draft,
  sell: (step: Step, whole: number) => Sold,
  wanted: number,
  gates: number,
): DamRecord {
  const { dam } = setting;
  step.energy = step.gain = 0;
  shareOut(setting, waterOf(setting, step), wanted, step, gates);
  const { energy, revenue } = sell(step, energyOf(dam, step));
  step.energy = energy;
  step.gain = setting.discount * (revenue - costOf(dam, step, step) - costOfArrivals(dam.arrivalCost, step.arrivals));
  return step;
}
