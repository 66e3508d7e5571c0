// One dam on its own, buying its arrivals z and selling its outflow at the links' prices:
//
//   V[t](x, y) = E max over z and release of gain - cost of z + price below * outflow + V[t+1](x', y')
//
// with y the information. The release is chosen for each amount of water first, and the purchase after it. Pushing
// the distribution of states forwards then gives the exact means of what is bought and sent.
import {
  costOfArrivals,
  type DamStep,
  deposit,
  families,
  interpolate,
  mixMasses,
  mixValues,
  type Offer,
  payoffsOf,
  placeInflow,
  purchaseCosts,
  regimeChances,
  rewardOf,
  roundedInflows,
  type ValleyModel,
} from "@headrace/core/tables";
import { courseOf } from "./model";
import type { Scenes } from "./scenes";

/** prices[dam][step][signal], per hm3, on the link just below each dam. Empty for a dam at a mouth. */
export type Prices = number[][][];

/** What the subproblems add to: the mean hm3 sent less bought, shaped like the prices, and each constraint's chance. */
export interface Slopes {
  links: Prices;
  probabilities: number[];
}

/** A frame as one dam sees it. Index i of an axis stands for `lowest + i` grid steps of water. */
interface View {
  from: number;
  to: number;
  signal: number;
  gains: Float64Array;
  /** By the slot of the inflow, of which there is one unless a plugin reads it. */
  taps: { offset: number; weight: number }[][];
  lowest: number;
  /** Entries for storage plus inflow, and for that plus arrivals. */
  present: number;
  waters: number;
  /** By slot and entry: the option taken, and the amount bought. */
  options: Int32Array;
  bought: Int32Array;
}

export const offerOf = (
  { dams, problem }: ValleyModel,
  prices: Prices,
  step: number,
  signal: number,
  dam: number,
): Offer => ({
  price: prices[dam][step][signal] * problem.grid,
  most: dams[dam].steps[step].outflow,
});

function viewsOf(model: ValleyModel, scenes: Scenes, dam: number): View[][] {
  const { steps, lattice } = model.dams[dam];
  return scenes.frames.map((frames, step) =>
    frames.map(({ from, to, signal, price, inflows }): View => {
      const weights = new Map<number, number>();
      for (const { volumes, weight } of inflows) {
        for (const tap of roundedInflows([volumes[dam]], lattice.grid))
          weights.set(tap.offsets[0], (weights.get(tap.offsets[0]) ?? 0) + weight * tap.weight);
      }
      const placed = [...weights].map(([inflow, weight]) => ({ place: placeInflow(steps[step], inflow), weight }));
      const offsets = placed.map(({ place }) => place[1]);
      const lowest = Math.min(...offsets);
      const present = lattice.size + Math.max(...offsets) - lowest;
      const waters = model.above[dam].reduce((sum, other) => sum + model.dams[other].steps[step].outflow, present);
      const { slots, atPrice } = steps[step];
      const taps = (steps[step].inflows ?? [0]).map((): View["taps"][number] => []);
      for (const { place, weight } of placed) taps[place[0]].push({ offset: place[1] - lowest, weight });
      return {
        from,
        to,
        signal,
        gains: atPrice(price).gains,
        taps,
        lowest,
        present,
        waters,
        options: new Int32Array(slots * waters),
        bought: new Int32Array(slots * present),
      };
    }),
  );
}

function chooseReleases(
  own: DamStep,
  view: View,
  slot: number,
  cells: Float64Array,
  sale: number,
  best: Float64Array,
  misses?: Float64Array,
): void {
  const { bounds, cellOf, outflowOf, rowOf } = own;
  const { gains, options, waters, lowest } = view;
  for (let water = 0; water < waters; water++) {
    const at = slot * (own.water + 1) + Math.max(0, lowest + water);
    let most = -Infinity;
    let choice = 0;
    let least = Infinity;
    if (misses)
      for (let option = bounds[at]; option < bounds[at + 1]; option++) least = Math.min(least, misses[cellOf[option]]);
    for (let option = bounds[at], end = bounds[at + 1]; option < end; option++) {
      const value = cells[cellOf[option]] + gains[rowOf[option]] + sale * outflowOf[option];
      if (value > most && !(misses && misses[cellOf[option]] > least)) {
        most = value;
        choice = option;
      }
    }
    best[water] = most;
    options[slot * waters + water] = choice;
  }
}

/** Overwrites `best`. Costs are convex, so the best total never falls as more is present, and halving finds it. */
function choosePurchases({ present, bought }: View, slot: number, costs: Float64Array, best: Float64Array): void {
  const base = slot * present;
  const search = (low: number, high: number, least: number, most: number): void => {
    if (low > high) return;
    const here = (low + high) >> 1;
    let top = -Infinity;
    let total = here;
    for (let water = Math.max(least, here), end = Math.min(most, here + costs.length - 1); water <= end; water++) {
      const value = best[water] - costs[water - here];
      if (value > top) {
        top = value;
        total = water;
      }
    }
    bought[base + here] = total - here;
    search(low, here - 1, least, total);
    search(here + 1, high, total, most);
  };
  search(0, present - 1, 0, present + costs.length);
  for (let here = 0; here < present; here++) best[here] = best[here + bought[base + here]] - costs[bought[base + here]];
}

/** Solves the dam's subproblem, adds to the slopes, and returns its value. */
type Subproblem = (prices: Prices, multipliers: readonly number[], slopes: Slopes) => number;

function createSubproblem(model: ValleyModel, scenes: Scenes, dam: number): Subproblem {
  const {
    steps,
    lattice,
    watch,
    finalValues,
    start,
    dam: { downstream },
  } = model.dams[dam];
  const { size, grid } = lattice;
  const above = model.above[dam];
  const views = viewsOf(model, scenes, dam);
  const tables = (): Float64Array[][] =>
    watch.standings.map(({ length }, instant) =>
      Array.from({ length: scenes.states[instant] }, () => new Float64Array(length * size)),
    );
  const [values, masses] = [tables(), tables()];
  const best = new Float64Array(views.flat().reduce((most, { waters }) => Math.max(most, waters), 0));
  const cells = new Float64Array(Math.max(...steps.map((own) => own.cells.length)));
  for (const table of values[steps.length]) table.set(finalValues);
  const { problem } = model;
  const initial = regimeChances(problem, 0);
  const siblingsOf = (tables: readonly Float64Array[]): Float64Array[][] =>
    problem.regimes ? families(problem, tables).map((family) => family.map((state) => tables[state])) : [];

  // A dam may have to miss its own hard rule by more for the sake of one below. It is then left free, which keeps the bound.
  const below = courseOf(model, dam).slice(1);
  const isPressed = (other: number, step: number): boolean =>
    model.dams[other].watch.edges[step].some(({ hardMiss }) => hardMiss > 0);
  const misses = steps.map((own, step) =>
    isPressed(dam, step) && !below.some((other) => isPressed(other, step))
      ? Float64Array.from(own.cells, ({ edge }) => edge.hardMiss)
      : undefined,
  );

  /** The first state of a slot, and how many it has. */
  const statesOf = ({ befores, each }: DamStep, slot: number): [number, number] =>
    befores === 1 ? [Math.floor(slot / each) * size, size] : [Math.floor((slot * befores) / each), 1];

  function stepBack(step: number, prices: Prices, multipliers: readonly number[]): void {
    const own = steps[step];
    const { worth } = payoffsOf(model, step, { gain: 1, multipliers });
    for (const table of values[step]) table.fill(0);
    for (const view of views[step]) {
      const [table, later] = [values[step][view.from], values[step + 1][view.to]];
      for (let cell = 0; cell < own.cells.length; cell++) {
        const { state, fraction, edge } = own.cells[cell];
        cells[cell] = interpolate(later, state, fraction) + worth(edge);
      }
      const costs = purchaseCosts(above.map((other) => offerOf(model, prices, step, view.signal, other)));
      for (let amount = 0; amount < costs.length; amount++)
        costs[amount] += costOfArrivals(own.arrivalCost, amount * grid);
      for (let slot = 0; slot < own.slots; slot++) {
        const taps = view.taps[slot % view.taps.length];
        if (taps.length === 0) continue;
        chooseReleases(
          own,
          view,
          slot,
          cells,
          downstream === undefined ? 0 : prices[dam][step][view.signal] * grid,
          best,
          misses[step],
        );
        if (costs.length > 1) choosePurchases(view, slot, costs, best);
        const [first, count] = statesOf(own, slot);
        for (const { offset, weight } of taps) {
          for (let state = 0, at = offset + (first % size); state < count; state++, at++)
            table[first + state] += weight * best[at];
        }
      }
    }
  }

  function stepForward(step: number, prices: Prices, { links, probabilities }: Slopes): void {
    const own = steps[step];
    for (const table of masses[step + 1]) table.fill(0);
    for (const view of views[step]) {
      const { signal, present, waters, options, bought } = view;
      const [table, later] = [masses[step][view.from], masses[step + 1][view.to]];
      const sellers = above.toSorted((a, b) => prices[a][step][signal] - prices[b][step][signal]);
      for (let slot = 0; slot < own.slots; slot++) {
        const [first, count] = statesOf(own, slot);
        best.fill(0, 0, present);
        for (const { offset, weight } of view.taps[slot % view.taps.length]) {
          for (let state = 0, at = offset + (first % size); state < count; state++, at++)
            best[at] += weight * table[first + state];
        }
        for (let here = 0; here < present; here++) {
          const mass = best[here];
          if (mass === 0) continue;
          let amount = bought[slot * present + here];
          const option = options[slot * waters + here + amount];
          const { state, fraction, edge } = own.cells[own.cellOf[option]];
          deposit(later, fraction, 1, state, mass);
          for (const constraint of edge.held) probabilities[constraint] += mass;
          if (downstream !== undefined) links[dam][step][signal] += mass * own.outflowOf[option] * grid;
          for (const seller of sellers) {
            const share = Math.min(amount, model.dams[seller].steps[step].outflow);
            links[seller][step][signal] -= mass * share * grid;
            amount -= share;
          }
        }
      }
    }
  }

  return (prices, multipliers, slopes) => {
    for (let step = steps.length - 1; step >= 0; step--) {
      stepBack(step, prices, multipliers);
      for (const siblings of siblingsOf(values[step])) mixValues(problem, step, siblings);
    }
    for (const [regime, chance] of initial.entries()) deposit(masses[0][regime].fill(0), start, 1, 0, chance);
    for (const constraint of watch.start.held) slopes.probabilities[constraint] += 1;
    for (const step of steps.keys()) {
      for (const siblings of siblingsOf(masses[step])) mixMasses(problem, step, siblings);
      stepForward(step, prices, slopes);
    }
    return initial.reduce(
      (sum, chance, regime) => sum + chance * interpolate(values[0][regime], 0, start),
      rewardOf(multipliers, watch.start),
    );
  };
}

export const zeroSlopes = (prices: Prices, multipliers: readonly number[]): Slopes => ({
  links: prices.map((steps) => steps.map((signals) => signals.map(() => 0))),
  probabilities: multipliers.map(() => 0),
});

/** One dam's subproblem. `prices` need only have the links that touch it. */
export type Question = { dam: number; prices: Prices; multipliers: readonly number[] };

export function subproblemSolver(
  model: ValleyModel,
  scenes: Scenes,
): (question: Question) => Slopes & { value: number } {
  const subproblems: Subproblem[] = [];
  return ({ dam, prices, multipliers }) => {
    subproblems[dam] ??= createSubproblem(model, scenes, dam);
    const slopes = zeroSlopes(prices, multipliers);
    return { value: subproblems[dam](prices, multipliers, slopes), ...slopes };
  };
}
