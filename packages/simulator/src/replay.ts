// Plays a policy over a year that really happened. What the record does not tell is drawn from the model.

import { knownRegime, type OutcomeBlock, type Policy, type Problem, regimeOf } from "@headrace/core";
import { priceRegimeCount } from "@headrace/core/tables";
import { type Miss, missOf } from "./misses";
import { Moments } from "./moments";
import { decidesUnseen } from "./prospects";
import { picker, type Random, type Scenario, stratified, streams } from "./scenarios";
import { startingFrom, type Year, yearPlayer } from "./year";

/** Independent Latin hypercubes, whose spread gives the error. */
const BATCHES = 10;

export interface RecordedYear {
  /** inflows[step][dam], in hm3. */
  inflows: readonly (readonly number[])[];
  /** By step; undefined where the record has none. */
  prices: readonly (number | undefined)[];
  /** The inflows of the step before the year, if they are known. */
  before?: readonly number[];
}

/** What a path takes from one year into the next. */
interface Carried {
  storage: readonly number[];
  /** That of the step before the year, if the path has just played it. */
  regime?: number;
}

export interface ReplayOptions {
  /** How many times to draw what the record does not tell. */
  draws: number;
  seed: number;
  /** The problem whose prices are drawn; the policy's own by default. */
  model?: Problem;
  /**
   * Where each path starts: one for all, or `draws` of them. Each path is then one play, in this order, with its own
   * member of a lottery. Gains leave out the final value, since the water goes on to the next year.
   */
  carried?: readonly Carried[];
}

/** One way in which a recorded year may have gone. */
export interface Play extends Year {
  /** The weights of a year's plays sum to 1. */
  weight: number;
  /** Plays of one draw differ only in the member of the lottery. */
  draw: number;
  lastRegime?: number;
  /** By constraint; undefined where it held, or does not measure its misses. */
  misses: (Miss | undefined)[];
}

export interface Replay {
  /** What was drawn. With nothing drawn or carried, there is one play for each member of the lottery, and their mean is exact. */
  drawn: ("prices" | "regimes")[];
  plays: Play[];
  /** Of the plays' mean gain. */
  standardError: number;
}

/** Where prices are paired with inflows, those of the outcome nearest to what came. */
function pricesWith(problem: Problem, step: number, regime: number, inflow: readonly number[]): OutcomeBlock["prices"] {
  const blocks = problem.outcomes[step].filter((block) => (block.regime ?? 0) === regime);
  const distances = blocks.map(({ inflows }) =>
    blocks.length > 1
      ? Math.min(...inflows.map(({ volumes }) => Math.hypot(...volumes.map((volume, dam) => volume - inflow[dam]))))
      : 0,
  );
  const least = Math.min(...distances);
  return blocks
    .filter((_, index) => distances[index] === least)
    .flatMap(({ inflows, prices }) => {
      const chance = inflows.reduce((sum, { weight }) => sum + weight, 0);
      return prices.map(({ price, weight }) => ({ price, weight: weight * chance }));
    })
    .sort((a, b) => a.price - b.price);
}

function complete(
  problem: Problem,
  model: Problem,
  { inflows, prices, before }: RecordedYear,
  random: Random,
  drawn: Set<Replay["drawn"][number]>,
  carried?: number,
): Scenario {
  const { regimes, steps, firstStep = 0 } = problem;
  const pick = (what: Replay["drawn"][number] | undefined, weights: readonly number[], uniform: number): number => {
    if (what && weights.filter((weight) => weight > 0).length > 1) drawn.add(what);
    return picker(weights)(uniform);
  };
  const opening = random();
  // The regime before the year bears only on a first decision that is made without its own.
  const matters = !regimes?.limits || decidesUnseen(problem);
  const count = priceRegimeCount(problem);
  /** The regime that a step tells. A part of it that the record lacks is drawn by `chances`. */
  function regimeIn(
    step: number,
    inflow: readonly number[],
    price: number | undefined,
    chances: readonly number[],
    uniform: number,
  ): number | undefined {
    const lowest = regimeOf(problem, step, inflow, price ?? -Infinity);
    if (lowest === undefined || price !== undefined || count === 1) return lowest;
    const byPrice = Array.from({ length: count }, (_, band) =>
      chances.reduce((sum, chance, each) => sum + (each % count === band ? chance : 0), 0),
    );
    return lowest + picker(byPrice)(uniform);
  }
  const usual = regimes?.initial ?? [1];
  const initial =
    carried !== undefined && carried < usual.length ? usual.map((_, each) => Number(each === carried)) : usual;
  // A plan from today may know how wet the step before it was, and then the recorded year has no say in that.
  const wetnesses = new Set(usual.flatMap((chance, each) => (chance > 0 ? [Math.floor(each / count)] : [])));
  const earlier = firstStep === 0 ? before : wetnesses.size > 1 ? inflows[firstStep - 1] : undefined;
  let regime =
    (earlier && regimeIn((firstStep || steps) - 1, earlier, prices[firstStep - 1], initial, opening)) ??
    pick(matters ? "regimes" : undefined, initial, opening);
  const scenario: Scenario = {
    inflows: inflows.map((volumes, step) => (step < firstStep ? volumes.map(() => 0) : volumes)),
    prices: [],
    regimes: regimes && [],
    draw: 0,
  };
  for (let step = 0; step < steps; step++) {
    const [previous, forRegime, forPrice] = [regime, random(), random()];
    const chances = regimes?.transitions[step][previous] ?? [1];
    const told = step < firstStep ? previous : regimeIn(step, inflows[step], prices[step], chances, forRegime);
    regime = told ?? pick("regimes", chances, forRegime);
    let price = step < firstStep ? 0 : prices[step];
    if (price === undefined) {
      const choices = pricesWith(model, step, regimeOf(model, step, inflows[step]) ?? regime, inflows[step]);
      const varies = count > 1 || choices[0].price < choices[choices.length - 1].price;
      const weights = choices.map(({ weight }) => weight);
      if (varies) drawn.add("prices");
      price = choices[pick(undefined, weights, forPrice)].price;
      // The policy may cut the model's prices into other bands than the model does.
      regime = regimeOf(problem, step, inflows[step], price) ?? regime;
    }
    scenario.regimes?.push(knownRegime(problem, previous, regime));
    scenario.prices.push(price);
  }
  return { ...scenario, lastRegime: regimes && regime };
}

const withoutFinalValue = (year: Year): Year => ({
  ...year,
  finalValue: 0,
  gain: year.steps.reduce((sum, { gain }) => sum + gain, 0),
});

/**
 * Every member of a lottery is played, unless paths are `carried`. Draws are stratified, so that a few of them cover
 * each step's prices.
 */
export function replay(
  policy: Policy,
  year: RecordedYear,
  { draws, seed, model = policy.problem, carried }: ReplayOptions,
): Replay {
  const { problem, lottery = [1] } = policy;
  const play = yearPlayer(policy);
  const source = streams(seed).next().value;
  const size = Math.ceil(draws / BATCHES);
  const drawn = new Set<Replay["drawn"][number]>();
  const scenarios: Scenario[] = [];
  const startOf = (draw: number): Carried | undefined => carried?.[draw] ?? carried?.[0];
  const pathsDiffer = carried !== undefined && (carried.length > 1 || lottery.length > 1);
  let random = source;
  do {
    if (scenarios.length % size === 0) random = stratified(source, size, 2 * problem.steps + (carried ? 2 : 1));
    const scenario = complete(problem, model, year, random, drawn, startOf(scenarios.length)?.regime);
    scenarios.push(carried ? { ...scenario, draw: random() } : scenario);
  } while ((drawn.size > 0 || pathsDiffer) && scenarios.length < draws);
  const members = carried ? [1] : lottery;
  const plays = scenarios.flatMap((scenario, draw) =>
    members.map((weight, member): Play => {
      const storage = startOf(draw)?.storage;
      const earlier = members.slice(0, member).reduce((sum, each) => sum + each, 0);
      const played = storage
        ? withoutFinalValue(play(scenario, storage))
        : play({ ...scenario, draw: earlier + weight / 2 });
      const judged = storage ? startingFrom(problem, storage) : problem;
      return {
        ...played,
        weight: weight / scenarios.length,
        draw,
        lastRegime: scenario.lastRegime,
        misses: problem.constraints.map((_, index) => missOf(judged, index, played)),
      };
    }),
  );
  const batches = new Moments();
  for (let first = 0; first < scenarios.length; first += size) {
    const batch = plays.slice(first * members.length, (first + size) * members.length);
    const total = batch.reduce((sum, { weight }) => sum + weight, 0);
    batches.add(batch.reduce((sum, { weight, gain }) => sum + weight * gain, 0) / total);
  }
  return { drawn: [...drawn].sort(), plays, standardError: batches.estimate.standardError };
}
