// A control variate for a simulated year. Each programme that training solves gives a plane over the water that the dams
// hold, for its price and regime, and the least of these planes is nearly what an outcome is worth. That worth, less its
// mean over all the outcomes, is the step's luck. It has mean 0 however rough the planes are, so taking it off a year's
// gain leaves the mean as it is, and removes almost all of the spread.
import type { Problem } from "@headrace/core";
import type { Outcome } from "./draw";
import type { Solved } from "./programme";

/** Multiplications to spend on the luck of one step. */
const WORK = 1e5;
const MOST_PLANES = 1500;

/** The outcomes of one step, regime and price, and the latest planes that they gave. */
interface Group {
  outcomes: Outcome[];
  room: number;
  seen: number;
  filled: number;
  slopes: Float64Array;
  /** By plane and outcome, the plane's height at that inflow with empty lakes. */
  heights: Float64Array;
}

export class Luck {
  private readonly groups: Map<number, Group>[][];

  constructor(
    private readonly problem: Problem,
    outcomes: readonly (readonly Outcome[][])[],
  ) {
    const dams = problem.dams.length;
    this.groups = outcomes.map((regimes) => {
      const all = regimes.flat();
      const kinds = new Set(all.map(({ regime, price }) => `${regime} ${price}`)).size;
      const room =
        all.length === 1 ? 0 : Math.max(8, Math.min(MOST_PLANES, Math.floor(WORK / (all.length + kinds * dams))));
      return regimes.map((own) => {
        const prices = [...new Set(own.map(({ price }) => price))];
        return new Map(
          prices.map((price): [number, Group] => {
            const alike = own.filter((outcome) => outcome.price === price);
            return [
              price,
              {
                outcomes: alike,
                room,
                seen: 0,
                filled: 0,
                slopes: new Float64Array(room * dams),
                heights: new Float64Array(room * alike.length),
              },
            ];
          }),
        );
      });
    });
  }

  learn(step: number, { regime, price, inflow }: Outcome, storage: readonly number[], { value, slopes }: Solved): void {
    const group = this.groups[step][regime].get(price) as Group;
    const { outcomes, room, heights } = group;
    // Where outcomes are many, a sample of them leaves room for the storages of many iterations.
    const every = 1 + 2 * Math.floor((25 * outcomes.length) / Math.max(1, room));
    if (room === 0 || group.seen++ % every !== 0) return;
    const plane = Math.floor((group.seen - 1) / every) % room;
    group.slopes.set(slopes, plane * slopes.length);
    for (let index = 0; index < outcomes.length; index++) {
      let height = value;
      for (let dam = 0; dam < slopes.length; dam++)
        height += slopes[dam] * (outcomes[index].inflow[dam] - inflow[dam] - storage[dam]);
      heights[plane * outcomes.length + index] = height;
    }
    group.filled = Math.max(group.filled, plane + 1);
  }

  /** What the outcome that came is worth from these storages, less the mean of all that could come after `previous`. */
  of(step: number, previous: number, storage: readonly number[], came: Outcome): number {
    const chances = this.problem.regimes?.transitions[step][previous] ?? [1];
    let luck = 0;
    for (const [regime, groups] of this.groups[step].entries()) {
      for (const { outcomes, filled, slopes, heights } of chances[regime] > 0 ? groups.values() : []) {
        if (filled === 0) return 0;
        const count = outcomes.length;
        const worths = new Float64Array(count).fill(Infinity);
        for (let plane = 0; plane < filled; plane++) {
          let rise = 0;
          for (let dam = 0, at = plane * storage.length; dam < storage.length; dam++)
            rise += slopes[at + dam] * storage[dam];
          for (let index = 0, at = plane * count; index < count; index++) {
            if (heights[at + index] + rise < worths[index]) worths[index] = heights[at + index] + rise;
          }
        }
        for (let index = 0; index < count; index++) luck -= chances[regime] * outcomes[index].weight * worths[index];
        if (regime === came.regime && outcomes[0].price === came.price)
          luck += worths[outcomes.findIndex(({ inflow }) => inflow === came.inflow)];
      }
    }
    return luck;
  }
}
