import { type Dam, floorOf } from "../model/dam";
import { discountAt, type Model } from "../model/model";
import type { DamRecord, Situation, StepRecord } from "../model/state";
import { evaporationOf, flowOf } from "./balance";
import { costOf } from "./gain";
import { joinHalves, playHalves, splitRiver } from "./halves";

/** The water balance of a set of dams, on true volumes. */
export interface River {
  /** Dam indices, each after all that flow into it. */
  readonly order: readonly number[];
  /** Plays one step. Each release is brought to what the turbines and the water allow. */
  advance(situation: Situation, releases: readonly number[]): StepRecord;
  /** Discounted; 0 if the horizon is endless. */
  finalValue(storage: readonly number[]): number;
}

/** Each dam comes straight after all those above it, so that a branch of the river stays together. */
function upstreamFirst(dams: readonly Dam[]): number[] {
  const above = (below?: number): number[] =>
    dams.flatMap(({ downstream }, index) => (downstream === below ? [index] : []));
  const order: number[] = [];
  for (const waiting = above(); waiting.length > 0; ) {
    const index = waiting.pop() as number;
    order.push(index);
    waiting.push(...above(index));
  }
  return order.reverse();
}

/** One dam's part of a step. `floor` is its lowest storage. */
export function playDam(
  dam: Dam,
  floor: number,
  step: number,
  discount: number,
  before: number,
  offered: number,
  arrivals: number,
  price: number,
  wanted: number,
): DamRecord {
  const evaporation = evaporationOf(dam, step, before);
  const held = before - evaporation + arrivals;
  // A net loss takes no more than the water above the floor.
  const inflow = Math.max(offered, Math.min(0, floor - held));
  const { release, storage, spill, shortage } = flowOf(dam, step, held + inflow, wanted);
  const record = {
    instant: step + 1,
    before,
    inflow,
    arrivals,
    evaporation,
    release,
    spill,
    shortage,
    storage,
    gain: 0,
  };
  const cost = costOf(dam, record, shortage) + dam.arrivalCost * arrivals * arrivals;
  record.gain = discount * (price * dam.production(release, record) - cost);
  return record;
}

type Setting = Pick<Model, "dams" | "steps" | "discounts" | "releaseFirst" | "endless">;

/** Plays both halves of a step whose releases come before its inflow. */
function releasingFirst(problem: Setting): River {
  const halves = createRiver(splitRiver(problem));
  return { ...halves, advance: (situation, releases) => joinHalves(playHalves(halves, situation, releases)) };
}

export function createRiver(problem: Setting): River {
  if (problem.releaseFirst) return releasingFirst(problem);
  const { dams, steps, endless } = problem;
  const order = upstreamFirst(dams);
  const floors = dams.map(floorOf);
  const incoming = new Float64Array(dams.length);
  return {
    order,
    advance({ step, storage: storages, inflow: inflows, price, regime }, releases) {
      const records = new Array<DamRecord>(dams.length);
      let total = 0;
      for (let index = 0; index < dams.length; index++) incoming[index] = 0;
      for (const index of order) {
        const dam = dams[index];
        const record = playDam(
          dam,
          floors[index],
          step,
          discountAt(problem, step),
          storages[index],
          inflows[index],
          incoming[index],
          price,
          releases[index],
        );
        records[index] = record;
        total += record.gain;
        if (dam.downstream !== undefined) incoming[dam.downstream] += record.release + record.spill;
      }
      return { step, price, regime, gain: total, dams: records };
    },
    finalValue: (storage) =>
      endless
        ? 0
        : discountAt(problem, steps) * dams.reduce((sum, dam, index) => sum + dam.finalValue(storage[index]), 0),
  };
}
