// What the programmes of a problem are scaled by, and how many ways its year can go.

import {
  blocksOf,
  capacityOf,
  floorOf,
  networkOf,
  outcomesAfter,
  type Problem,
  type Route,
  type Routes,
  routesOf,
} from "@headrace/core";
import { once } from "./once";
import { most, reachOf, sum } from "./reach";
import { energyTerm, gainTerms } from "./terms";

/** The programme's unit of money is this share of what the largest dam can earn in a step. */
const MONEY_SHARE = 0.01;
/** A dam's unit of volume is at least this share of the most water that can pass it. */
const LEAST_UNIT = 1e-4;
const MARKET_PIECES = 9;
const MOST_NODES = 12_000;

export interface Survey {
  /** By dam: its unit of volume in hm3, and the most that one hm3 in its lake can earn. */
  units: number[];
  worths: number[];
  /** By step and dam, the most hm3 that can reach it from other dams, and that can leave it. */
  arrivals: number[][];
  outflows: number[][];
  /** By step, the most that one MWh can earn or cost. */
  dearest: number[];
  money: number;
  /** About the size of a year's gain. */
  scale: number;
  /** The nodes of the scenario tree; Infinity where they are past counting. */
  nodes: number;
}

export const plumbingOf = once<Problem, Routes>(routesOf);

const middleOf = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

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

/** What one more MWh earns or costs, in each block, and under a market at several shares of `capacity` MWh. */
function marginalPrices(problem: Problem, step: number, price: number, capacity: number): number[] {
  const { market } = problem;
  return blocksOf(problem, step, price).flatMap((block) => {
    if (!market) return [Math.abs(block.price)];
    const width = (block.share * capacity || 1) / MARKET_PIECES;
    const gainAt = (piece: number): number => market.gain({ step, ...block, energy: piece * width });
    return Array.from({ length: MARKET_PIECES }, (_, piece) => Math.abs(gainAt(piece + 1) - gainAt(piece)) / width);
  });
}

function measured(problem: Problem): Survey {
  const { dams, links = [], outcomes, steps } = problem;
  const { order, above } = networkOf(dams);
  const rooms = dams.map((dam) => capacityOf(dam) - floorOf(dam));
  const down = (own: (dam: number) => number): number[] => {
    const totals: number[] = [];
    for (const dam of order) totals[dam] = own(dam) + sum(above[dam].map((other) => totals[other]));
    return totals;
  };
  const routes = plumbingOf(problem);
  const { arrivals, outflows } = reachOf(problem, routes);
  const rates = dams.map((dam, index) =>
    outcomes.map((_, step) => {
      const [energy, release] = [energyTerm(dam, step), Math.min(dam.release.max[step], outflows[step][index])];
      return release > 0
        ? most([0.1, 0.5, 1].map((share) => Math.abs(energy.at(share * release) - energy.at(0)) / (share * release)))
        : 0;
    }),
  );
  const pricesAt = (step: number, price: number): number[] =>
    marginalPrices(
      problem,
      step,
      price,
      sum(dams.map((dam, index) => rates[index][step] * Math.min(dam.release.max[step], outflows[step][index]))),
    );
  const dearest = outcomes.map((blocks, step) =>
    most(blocks.flatMap(({ prices }) => prices.flatMap(({ price }) => pricesAt(step, price)))),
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
  const earns = ({ carries, index }: Route): number => {
    if (carries === "spill") return 0;
    if (carries === "release") return most(rates[index].map((rate, step) => rate * dearest[step]));
    const { value, shortageCost, production } = links[index];
    return Math.max(0, value) + shortageCost + Math.abs(production) * most(dearest);
  };
  // The second pass sees what lies beyond a link that closes a loop.
  for (const dam of [...routes.order, ...(links.length > 0 ? routes.order : [])].toReversed()) {
    const onward = routes.all.flatMap((route) =>
      route.from === dam ? [earns(route) + (worths[route.to ?? -1] ?? 0)] : [],
    );
    worths[dam] = Math.max(keeps[dam], ...onward) + most(swings[dam].flat().map(({ gain, width }) => gain / width));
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
          sum(inflows.map(({ weight }) => weight)) *
          sum(prices.map((each) => each.weight * middleOf(pricesAt(step, each.price)))),
      ),
    );
    const flows = down(
      (dam) =>
        rooms[dam] / steps / 2 +
        sum(blocks.flatMap(({ inflows }) => inflows.map(({ volumes, weight }) => weight * Math.abs(volumes[dam])))),
    );
    const carried = links.map(
      ({ from, max, value, production }) =>
        (Math.abs(value) + price * Math.max(0, production)) * Math.min(max[step], flows[from]),
    );
    return dams.map(
      (dam, index) =>
        (problem.discounts?.[step] ?? 1) *
        (sum(carried.filter((_, link) => links[link].from === index)) +
          price * rates[index][step] * Math.min(dam.release.max[step], flows[index]) +
          sum(swings[index][step].map(({ gain }) => gain)) / 4),
    );
  });
  const kept = dams.map((_, dam) => keeps[dam] * rooms[dam]);
  const scale = sum(sales) || sum(kept) || 1;
  const money = MONEY_SHARE * (Math.max(most(sales), most(kept) / 100) || 1);
  return {
    units,
    worths: worths.map((worth, dam) => worth || scale / units[dam]),
    arrivals,
    outflows,
    dearest,
    money,
    scale,
    nodes: nodesOf(problem),
  };
}
