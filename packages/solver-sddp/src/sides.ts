// How the storage before a step, and its inflow, enter its programme: each shifts some rows.
import { capacityOf, floorOf, type Problem } from "@headrace/core";
import { once } from "./once";
import { waysOf } from "./outcomes";
import { ownWater, supplyOf } from "./supply";

/** `base + slope * storage`. */
export interface Line {
  base: number;
  slope: number;
}

/** A shift in hm3, from one dam's storage and inflow. */
export interface Shift {
  dam: number;
  /** For a cut, which needs it straight in the storage. It must favour the programme at least as much as the truth. */
  line(inflow: number): Line;
  /** For a decision. */
  exact(storage: number, inflow: number): number;
}

/** The water that a lake has before any arrivals. */
export const supplyShift = ({ dams }: Problem, dam: number, step: number): Shift => ({
  dam,
  line: (inflow) => supplyOf(dams[dam], step, inflow),
  exact: (storage, inflow) => ownWater(dams[dam], step, storage, inflow),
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

/**
 * The part of `needed` hm3 that the lake's own water cannot provide, and that a minimum is therefore excused. That is
 * convex in the storage, so its chord over the storages that can occur lies above it.
 */
export function excuseShift(problem: Problem, dam: number, step: number, needed: number): Shift {
  const given = problem.dams[dam];
  const [low, high] = [lowestStarts(problem)[dam][step], capacityOf(given)];
  return {
    dam,
    line(inflow) {
      const water = leastWater(problem, dam, step, inflow);
      const [left, right] = [low, high].map((storage) => Math.max(0, needed - water.base - water.slope * storage));
      const slope = high > low ? (right - left) / (high - low) : 0;
      return { base: left - slope * low, slope };
    },
    exact: (storage, inflow) => Math.max(0, needed - ownWater(given, step, storage, inflow)),
  };
}
