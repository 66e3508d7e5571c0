import { floorOf } from "../model/dam";
import type { Model } from "../model/model";
import { networkOf } from "../model/network";
import { routesOf } from "../model/routes";
import type { DamRecord, Orders, Situation, StepRecord } from "../model/state";
import { type Setting, settingOf } from "./balance";
import { finalValueOf } from "./gain";
import { joinHalves, playHalves, splitRiver } from "./halves";
import { isNetwork, networkPlayer } from "./network";
import { playDam } from "./play";

/** The water balance and the gain of a set of dams, on true volumes. */
export interface River {
  /** Dam indices, each after all that flow into it. */
  readonly order: readonly number[];
  /** Plays one step. Each order is brought to what the plant and the water allow. */
  advance(situation: Situation, orders: Orders): StepRecord;
  /** Discounted; 0 if the horizon is endless. Water under way counts in the lake that it is heading for, as far as it fits. */
  finalValue(storage: readonly number[]): number;
}

type Valley = Pick<
  Model,
  "dams" | "steps" | "discounts" | "releaseFirst" | "endless" | "links" | "blocks" | "market" | "firstStep" | "underWay"
>;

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

const worthLeft = (model: Valley, storage: readonly number[]): number =>
  model.endless ? 0 : model.dams.reduce((sum, dam, index) => sum + finalValueOf(model, dam, storage[index]), 0);

function throughNetwork(model: Valley): River {
  const { dams, steps } = model;
  const { order, slots } = routesOf(model);
  function finalValue(volumes: readonly number[]): number {
    const storage = volumes.slice(0, dams.length);
    for (const [slot, { dam }] of slots.entries())
      storage[dam] = Math.min(dams[dam].storage.max[steps - 1], storage[dam] + (volumes[dams.length + slot] ?? 0));
    return worthLeft(model, storage);
  }
  return { order, advance: networkPlayer(model), finalValue };
}

export function createRiver(model: Valley): River {
  if (model.releaseFirst) return releasingFirst(model);
  if (isNetwork(model)) return throughNetwork(model);
  const { dams } = model;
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
    finalValue: (storage) => worthLeft(model, storage),
  };
}
