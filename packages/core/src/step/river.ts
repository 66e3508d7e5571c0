import { floorOf } from "../model/dam";
import type { Model } from "../model/model";
import { networkOf } from "../model/network";
import type { DamRecord, Situation, StepRecord } from "../model/state";
import { type Setting, settingOf } from "./balance";
import { finalValueOf } from "./gain";
import { joinHalves, playHalves, splitRiver } from "./halves";
import { playDam } from "./play";

/** The water balance and the gain of a set of dams, on true volumes. */
export interface River {
  /** Dam indices, each after all that flow into it. */
  readonly order: readonly number[];
  /** Plays one step. Each release is brought to what the turbines and the water allow. */
  advance(situation: Situation, releases: readonly number[]): StepRecord;
  /** Discounted; 0 if the horizon is endless. */
  finalValue(storage: readonly number[]): number;
}

type Valley = Pick<Model, "dams" | "steps" | "discounts" | "releaseFirst" | "endless">;

/** Plays both halves of a step whose releases come before its inflow. */
function releasingFirst(model: Valley): River {
  let inflows: readonly number[] = [];
  const halves = createRiver(splitRiver(model, (dam) => [{ volume: inflows[dam], weight: 1 }]));
  return {
    ...halves,
    advance(situation, releases) {
      inflows = situation.inflow;
      return joinHalves(playHalves(halves.advance, situation, releases));
    },
  };
}

export function createRiver(model: Valley): River {
  if (model.releaseFirst) return releasingFirst(model);
  const { dams, endless } = model;
  const { order, leaving } = networkOf(dams);
  const floors = dams.map(floorOf);
  const settings = new Array<Setting[]>(model.steps);
  const incoming = new Float64Array(dams.length);
  const settingsAt = (step: number): Setting[] => dams.map((dam, index) => settingOf(model, dam, step, floors[index]));
  return {
    order,
    advance({ step, storage, inflow, price, regime }, releases) {
      settings[step] ??= settingsAt(step);
      const records = new Array<DamRecord>(dams.length);
      let total = 0;
      for (let dam = 0; dam < dams.length; dam++) incoming[dam] = 0;
      for (let place = 0; place < order.length; place++) {
        const dam = order[place];
        const record = playDam(settings[step][dam], storage[dam], inflow[dam], incoming[dam], price, releases[dam]);
        records[dam] = record;
        total += record.gain;
        const arcs = leaving[dam];
        for (let arc = 0; arc < arcs.length; arc++) {
          const { carries, to } = arcs[arc];
          if (to !== undefined) incoming[to] += carries === "release" ? record.release : record.spill;
        }
      }
      return { step, price, regime, gain: total, dams: records };
    },
    finalValue: (storage) =>
      endless ? 0 : dams.reduce((sum, dam, index) => sum + finalValueOf(model, dam, storage[index]), 0),
  };
}
