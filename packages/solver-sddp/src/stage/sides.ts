// How the storage before a step, and its inflow, enter its programme: each shifts some rows.

import { capacityOf, floorOf, type Problem } from "@headrace/core";
import type { Line } from "../curve";
import { once } from "../once";
import { waysOf } from "../outcomes";
import { ownWater, supplyOf, unflooredOf } from "./supply";

/** A shift in hm3, from one dam's storage and inflow. */
export interface Shift {
  dam: number;
  /** The place in the state of the volume that it takes as the storage, if that is not the dam's. */
  slot?: number;
  /** For a cut, which needs it straight in the storage. It must favour the programme at least as much as the truth. */
  line(inflow: number): Line;
  /** For a decision. */
  exact(storage: number, inflow: number): number;
}

/** The water that a lake has before any arrivals. Under a `strict` steering, its line goes on under the floor. */
export const supplyShift = ({ dams }: Problem, dam: number, step: number, strict: boolean): Shift => ({
  dam,
  line: (inflow) => (strict ? unflooredOf : supplyOf)(dams[dam], step, inflow),
  exact: (storage, inflow) => ownWater(dams[dam], step, storage, inflow),
});

/** Water that was under way to a dam. */
export const slotShift = (dam: number, slot: number): Shift => ({
  dam,
  slot,
  line: () => ({ base: 0, slope: 1 }),
  exact: (volume) => volume,
});

export const partOf = (shift: Shift, share: number): Shift => ({
  ...shift,
  line(inflow) {
    const { base, slope } = shift.line(inflow);
    return { base: share * base, slope: share * slope };
  },
  exact: (storage, inflow) => share * shift.exact(storage, inflow),
});

/** The most by which a lake's supply is over its true water, in any outcome. */
export const leakOf = (problem: Problem, dam: number, step: number): number =>
  inflowsOf(problem, dam, step).reduce(
    (most, inflow) => Math.max(most, supplyOf(problem.dams[dam], step, inflow).leak),
    0,
  );

const inflowsOf = (problem: Problem, dam: number, step: number): number[] => [
  ...new Set(waysOf(problem)[step].outcomes.map(({ inflow }) => inflow[dam])),
];

/** A line under the lake's own water. */
function leastWater({ dams }: Problem, dam: number, step: number, inflow: number): Line {
  const { base, slope, leak } = supplyOf(dams[dam], step, inflow);
  return { base: base - leak, slope };
}

/** By dam and step, a storage under which the lake cannot start it: no release takes a lake under its `storage.min`. */
const lowestStarts = once((problem: Problem): number[][] =>
  problem.dams.map((given, dam) => {
    const [floor, { min, initial }] = [floorOf(given), given.storage];
    const lowest = [problem.endless ? floor : Math.min(initial, min[0])];
    for (const step of min.keys()) {
      const waters = inflowsOf(problem, dam, step).flatMap((inflow) => {
        const { base, slope } = leastWater(problem, dam, step, inflow);
        return [base + slope * lowest[step], base + slope * capacityOf(given)];
      });
      lowest.push(
        Math.max(
          floor,
          waters.reduce((least, water) => Math.min(least, water), min[step]),
        ),
      );
    }
    return lowest;
  }),
);

/** The chord of the part of a line that is above 0. That part is convex, so between the two storages the chord is above it. */
function chordOver(line: Line, low: number, high: number): Line {
  const [left, right] = [low, high].map((storage) => Math.max(0, line.base + line.slope * storage));
  const slope = high > low ? (right - left) / (high - low) : 0;
  return { base: left - slope * low, slope };
}

/** The part of `needed` hm3 that the lake's own water cannot provide, and that a minimum is therefore excused. */
export function excuseShift(problem: Problem, dam: number, step: number, needed: number): Shift {
  const given = problem.dams[dam];
  const [low, high] = [lowestStarts(problem)[dam][step], capacityOf(given)];
  return {
    dam,
    line(inflow) {
      const { base, slope } = leastWater(problem, dam, step, inflow);
      return chordOver({ base: needed - base, slope: -slope }, low, high);
    },
    exact: (storage, inflow) => Math.max(0, needed - ownWater(given, step, storage, inflow)),
  };
}

/** The part of the lake's own water that does not fit in it. */
export function overflowShift({ dams }: Problem, dam: number, step: number): Shift {
  const given = dams[dam];
  const capacity = given.storage.max[step];
  return {
    dam,
    line(inflow) {
      const { base, slope } = supplyOf(given, step, inflow);
      return chordOver({ base: base - capacity, slope }, floorOf(given), capacityOf(given));
    },
    exact: (storage, inflow) => Math.max(0, ownWater(given, step, storage, inflow) - capacity),
  };
}
