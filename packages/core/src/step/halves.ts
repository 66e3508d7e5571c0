// A step whose releases come before its inflow is two ordinary steps. In the first there is no inflow, and the releases
// are made and paid. In the second the inflow comes, nothing is released, and what does not fit spills. Evaporation is
// all charged to the first, which may leave the lake under its floor; the second gives back what its inflow cannot pay.

import { type Dam, floorOf } from "../model/dam";
import type { Delay, Link } from "../model/link";
import type { Model } from "../model/model";
import { volumesAfter } from "../model/routes";
import type { Orders, Situation, Step, StepRecord } from "../model/state";
import { tidy } from "../model/volume";
import { inflowOf } from "./balance";
import { lazyStep } from "./lazy-step";

type Valley = Pick<
  Model,
  "dams" | "steps" | "discounts" | "endless" | "links" | "blocks" | "market" | "firstStep" | "underWay"
>;
type Advance = (situation: Situation, releases: Orders) => StepRecord;

/** The inflows that may follow a dam's release in a whole step, with weights that sum to 1. */
export type Prospects = (dam: number, step: number) => readonly { volume: number; weight: number }[];

/**
 * Turns a function of a whole step into one of its first half. It sees the lake as the release leaves it, and the
 * step's inflow. If it reads that, the result is its mean over the prospects.
 */
function atRelease(
  dam: Dam,
  index: number,
  prospects: Prospects,
  earn: (step: Step) => number,
): (half: Step) => number {
  const floor = floorOf(dam);
  let half: Step;
  let outcome = 0;
  let inflows: ReturnType<Prospects> | undefined;
  const whole = lazyStep(
    () => (half.instant + 1) / 2,
    (field) => {
      if (field === "storage") return Math.max(floor, half.storage);
      if (field === "evaporation" && dam.evaporation) return tidy(half.evaporation - Math.max(0, floor - half.storage));
      if (field !== "inflow") return half[field];
      inflows ??= prospects(index, (half.instant - 1) / 2);
      const { volume } = inflows[outcome];
      return volume >= 0 ? volume : inflowOf({ floor }, half.storage, volume);
    },
  );
  return (given) => {
    if (given.instant % 2 === 0) return 0;
    [half, outcome] = [given, 0];
    inflows = undefined as typeof inflows;
    const first = earn(whole);
    if (!inflows) return first;
    let mean = inflows[0].weight * first;
    for (outcome = 1; outcome < inflows.length; outcome++) mean += inflows[outcome].weight * earn(whole);
    return mean;
  };
}

const twice = <Value>(values: readonly Value[]): Value[] => values.flatMap((value) => [value, value]);
const once = (bounds: readonly number[]): number[] => bounds.flatMap((bound) => [bound, 0]);

/** Water arrives in the same half of a later step. */
const splitDelay = (delay?: Delay): Delay | undefined =>
  delay && twice(delay.map((lags) => lags.map(({ steps, share }) => ({ steps: 2 * steps, share }))));

const splitLink = (link: Link): Link => ({
  ...link,
  min: once(link.min),
  max: once(link.max),
  delay: splitDelay(link.delay),
});

function splitDam(dam: Dam, index: number, prospects: Prospects): Dam {
  const { storage, release, gainTerm, evaporation, shapes } = dam;
  const production = atRelease(dam, index, prospects, (step) => dam.production(step.release, step));
  const floor = floorOf(dam);
  return {
    ...dam,
    storage: { ...storage, min: twice(storage.min), max: twice(storage.max) },
    release: { min: once(release.min), max: once(release.max) },
    gates: dam.gates && once(dam.gates),
    delay: splitDelay(dam.delay),
    production: (_, half: Step) => production(half),
    gainTerm: gainTerm && atRelease(dam, index, prospects, gainTerm),
    shapes: shapes && {
      ...shapes,
      gains: shapes.gains?.map(({ term, shape }) => ({ shape, term: atRelease(dam, index, prospects, term) })),
    },
    evaporation: evaporation && ((volume, half) => (half % 2 ? 0 : evaporation(volume, half / 2))),
    floors: evaporation && storage.min.flatMap(() => [-Infinity, floor]),
  };
}

export function splitRiver(
  { dams, steps, discounts, endless, links, blocks, market, firstStep, underWay }: Valley,
  prospects: Prospects,
): Valley {
  const halved = discounts?.flatMap((discount) => [discount, discount]).slice(0, -1);
  return {
    dams: dams.map((dam, index) => splitDam(dam, index, prospects)),
    steps: 2 * steps,
    firstStep: firstStep && 2 * firstStep,
    underWay,
    discounts: halved,
    links: links?.map(splitLink),
    blocks: blocks && ((half, price) => (half % 2 ? [{ share: 1, price }] : blocks(half / 2, price))),
    market: market && {
      name: market.name,
      gain: (sale) => (sale.step % 2 ? 0 : market.gain({ ...sale, step: sale.step / 2 })),
      breaks:
        market.breaks && (({ step, share }) => (step % 2 ? [] : (market.breaks?.({ step: step / 2, share }) ?? []))),
    },
    endless,
  };
}

/** What is known at the first half. */
export const firstHalf = (situation: Situation): Situation => ({
  ...situation,
  step: 2 * situation.step,
  inflow: situation.inflow.map(() => 0),
});

export function playHalves(advance: Advance, situation: Situation, releases: Orders): [StepRecord, StepRecord] {
  const first = advance(firstHalf(situation), releases);
  const storage = volumesAfter(first);
  return [first, advance({ ...situation, step: first.step + 1, storage }, releases)];
}

/** The half of a step that a field comes from. The others are the sum of both. */
export const HALF_OF = {
  before: "first",
  release: "first",
  shortage: "first",
  energy: "first",
  inflow: "second",
  storage: "second",
  arrivals: "both",
  evaporation: "both",
  spill: "both",
} as const;

/** The first halves of a network's steps. They cannot be played again from a record, which lacks the water under way before it. */
export const firstHalves: WeakMap<StepRecord, StepRecord> = new WeakMap();

export function joinHalves([first, second]: [StepRecord, StepRecord]): StepRecord {
  const dams = first.dams.map((early, dam) => {
    const late = second.dams[dam];
    return {
      ...early,
      instant: first.step / 2 + 1,
      inflow: late.inflow,
      arrivals: tidy(early.arrivals + late.arrivals),
      evaporation: tidy(early.evaporation + late.evaporation),
      spill: tidy(early.spill + late.spill),
      storage: late.storage,
      gain: early.gain + late.gain,
    };
  });
  const whole = {
    ...first,
    step: first.step / 2,
    gain: first.gain + second.gain,
    dams,
    ...(second.underWay && { underWay: second.underWay }),
  };
  if (first.links ?? first.blocks ?? first.underWay) firstHalves.set(whole, first);
  return whole;
}
