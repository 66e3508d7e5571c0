// What the programmes of a problem are scaled by, and how many ways its year can go.

import { capacityOf, floorOf, networkOf, outcomesAfter, type Problem } from "@headrace/core";
import { once } from "./once";
import { energyTerm, gainTerms } from "./terms";

/** The programme's unit of money is this share of what the largest dam can earn in a step. */
const MONEY_SHARE = 0.01;
/** A dam's unit of volume is at least this share of the most water that can pass it. */
const LEAST_UNIT = 1e-4;
const MOST_NODES = 12_000;

export interface Survey {
  /** By dam: its unit of volume in hm3, and the most that one hm3 in its lake can earn. */
  units: number[];
  worths: number[];
  /** By step and dam, the most hm3 that can leave it. */
  outflows: number[][];
  /** By step, the price that is furthest from 0. */
  dearest: number[];
  money: number;
  /** About the size of a year's gain. */
  scale: number;
  /** The nodes of the scenario tree; Infinity where they are past counting. */
  nodes: number;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const most = (values: readonly number[]): number => values.reduce((top, value) => Math.max(top, value), 0);

function nodesOf(problem: Problem): number {
  let ways = (problem.regimes?.initial ?? [1]).map((chance) => Number(chance > 0));
  let nodes = 0;
  for (const step of problem.outcomes.keys()) {
    const next = ways.map(() => 0);
    for (const [previous, count] of ways.entries()) {
      for (const { regime = 0, inflows, prices } of count > 0 ? outcomesAfter(problem, step, previous) : [])
        next[regime] += count * inflows.length * prices.length;
    }
    ways = next;
    nodes += sum(ways);
    if (nodes > 1e15) return Infinity;
  }
  return nodes;
}

export const surveyOf = once(measured);

/** Whether the scenario tree is small enough to be followed whole. */
export const isSmallTree = (problem: Problem): boolean => !problem.endless && surveyOf(problem).nodes <= MOST_NODES;

function measured(problem: Problem): Survey {
  const { dams, outcomes, steps } = problem;
  const { order, above } = networkOf(dams);
  const rooms = dams.map((dam) => capacityOf(dam) - floorOf(dam));
  const down = (own: (dam: number) => number): number[] => {
    const totals: number[] = [];
    for (const dam of order) totals[dam] = own(dam) + sum(above[dam].map((other) => totals[other]));
    return totals;
  };
  const outflows = outcomes.map((blocks) =>
    down((dam) => rooms[dam] + most(blocks.flatMap(({ inflows }) => inflows.map(({ volumes }) => volumes[dam])))),
  );
  const dearest = outcomes.map((blocks) =>
    most(blocks.flatMap(({ prices }) => prices.map(({ price }) => Math.abs(price)))),
  );
  const rates = dams.map((dam, index) =>
    outcomes.map((_, step) => {
      const [energy, release] = [energyTerm(dam, step), Math.min(dam.release.max[step], outflows[step][index])];
      return release > 0
        ? most([0.1, 0.5, 1].map((share) => Math.abs(energy.at(share * release) - energy.at(0)) / (share * release)))
        : 0;
    }),
  );
  const keeps = dams.map((dam, index) => {
    const [floor, piece] = [floorOf(dam), rooms[index] / 20];
    return piece > 0
      ? most(
          Array.from(
            { length: 20 },
            (_, at) => Math.abs(dam.finalValue(floor + (at + 1) * piece) - dam.finalValue(floor + at * piece)) / piece,
          ),
        )
      : 0;
  });
  // By dam and step: how much its gain terms can vary, and that for each hm3.
  const swings = dams.map((dam, index) =>
    outcomes.map((_, step) =>
      (["release", "storage"] as const).flatMap((volume) => {
        const [from, width] =
          volume === "storage"
            ? [floorOf(dam), rooms[index]]
            : [0, Math.min(dam.release.max[step], outflows[step][index])];
        return width > 0
          ? gainTerms(dam, step, volume).map(({ at }) => ({ width, gain: Math.abs(at(from + width) - at(from)) }))
          : [];
      }),
    ),
  );
  const worths: number[] = [];
  for (const dam of order.toReversed()) {
    const below = worths[dams[dam].downstream ?? -1] ?? 0;
    const terms = most(swings[dam].flat().map(({ gain, width }) => gain / width));
    worths[dam] = Math.max(keeps[dam], below + most(rates[dam].map((rate, step) => rate * dearest[step]))) + terms;
  }
  const units = dams.map((dam, index) => {
    const passing = most(outflows.map((step) => step[index]));
    return Math.max(rooms[index], Math.min(passing, most(dam.release.max)), LEAST_UNIT * passing) || 1;
  });
  const sales = outcomes.flatMap((_, step) => {
    const blocks = outcomesAfter(problem, step);
    const price = sum(
      blocks.map(
        ({ inflows, prices }) =>
          sum(inflows.map(({ weight }) => weight)) * sum(prices.map((each) => each.weight * Math.abs(each.price))),
      ),
    );
    const flows = down(
      (dam) =>
        rooms[dam] / steps / 2 +
        sum(blocks.flatMap(({ inflows }) => inflows.map(({ volumes, weight }) => weight * Math.abs(volumes[dam])))),
    );
    return dams.map(
      (dam, index) =>
        (problem.discounts?.[step] ?? 1) *
        (price * rates[index][step] * Math.min(dam.release.max[step], flows[index]) +
          sum(swings[index][step].map(({ gain }) => gain)) / 4),
    );
  });
  const kept = dams.map((_, dam) => keeps[dam] * rooms[dam]);
  const scale = sum(sales) || sum(kept) || 1;
  const money = MONEY_SHARE * (Math.max(most(sales), most(kept) / 100) || 1);
  return {
    units,
    worths: worths.map((worth, dam) => worth || scale / units[dam]),
    outflows,
    dearest,
    money,
    scale,
    nodes: nodesOf(problem),
  };
}
