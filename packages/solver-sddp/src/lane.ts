// Stochastic dual dynamic programming. The worth of the storages x at instant t, after the regime r, is
//
//   V[t](x, r) = E over the next regime, inflows and price of max over releases of gain + V[t+1](x', r')
//
// which is concave in x. An iteration plays one year forwards, and then goes back through the storages that it met. At
// each it solves every outcome once, and their values and slopes, weighed for each regime before, give a plane above V.
// A risk measure is the least mean over a set of weights, so the weights that attain it give a plane above it too.

import {
  type Checkpoint,
  capacityOf,
  createRiver,
  type Dam,
  floorOf,
  type Problem,
  type River,
  riskWeights,
  type Situation,
  volumesAfter,
} from "@headrace/core";
import type { Random } from "@headrace/simulator";
import { Greedy } from "./greedy";
import { loadHighs } from "./lp/load";
import { initialStorage, openingChances, pick, randomOf, waysOf } from "./outcomes";
import { type PackedPlan, type Plan, unpack } from "./plan";
import type { Start } from "./programme";
import { Programmes } from "./programmes";
import { surveyOf } from "./survey";

/** One iteration in so many starts from other storages, so that water values are known away from the usual ones. */
const EXPLORING = 12;
/** A cut is kept if it lowers the worth where it was made by this share of the year's gain. */
const USEFUL = 1e-9;
/** An endless year starts where the last one ended, but at least this often from the initial storages. */
const RESTARTS = 0.2;

export type Point = Pick<Situation, "step" | "storage">;

/** By step, the bases of the programmes that give cuts, and of those that decide. */
type Starts = { cutting: Start[]; deciding: Start[] };

/** Iterations that see the cuts that they are given, and each other's. Any thread makes the same of it. */
export interface Lane {
  seed: number;
  stream: number;
  /** The number of its first iteration. */
  first: number;
  count: number;
  /** After the iterations, it cuts at each of these in turn. */
  points?: readonly Point[];
  /** Those that an earlier lane of the same plan ended with. */
  starts?: Starts;
}

export interface Harvest {
  /** Only the new ones. */
  cuts: PackedPlan["cuts"];
  starts: Starts;
  work: number;
}

/** Anywhere in a lake, and nothing under way. */
const drawnStorage = (dam: Dam | undefined, random: Random): number =>
  dam ? floorOf(dam) + random() * (capacityOf(dam) - floorOf(dam)) : 0;

class Runner {
  readonly programmes: Programmes;
  readonly greedy: Greedy;
  private readonly river: River;
  private readonly floors: number[];
  /** By step and regime before, the weights that the risk measure last gave the outcomes. */
  private readonly feared: Float64Array[][];
  private ending?: { storage: readonly number[]; regime: number };

  constructor(
    private readonly problem: Problem,
    private readonly plan: Plan,
    private readonly random: Random,
    starts?: Starts,
  ) {
    this.programmes = new Programmes(problem, plan, false, starts?.cutting);
    this.greedy = new Greedy(problem, plan, starts?.deciding);
    this.floors = initialStorage(problem).map((_, index) => (problem.dams[index] ? floorOf(problem.dams[index]) : 0));
    this.river = createRiver(problem);
    this.feared = waysOf(problem).map(({ chances }) => [...chances]);
  }

  /** Half way through a step whose releases come first, a lake may be under its floor. No programme starts there. */
  private within(volumes: readonly number[]): number[] {
    return this.floors.map((floor, index) => Math.max(floor, volumes[index] ?? 0));
  }

  private opening(iteration: number): { storage: readonly number[]; regime: number } {
    const { problem, random, ending } = this;
    const regime = pick(openingChances(problem), random());
    if (iteration % EXPLORING === EXPLORING - 1)
      return { regime, storage: initialStorage(problem).map((_, index) => drawnStorage(problem.dams[index], random)) };
    const lasts = ending && random() < Math.min(1 - RESTARTS, problem.discounts?.[problem.steps] ?? 1);
    return lasts ? ending : { regime, storage: initialStorage(problem) };
  }

  /** The storages of one year at each instant but the last. */
  forward(iteration: number): (readonly number[])[] {
    const { problem, random } = this;
    const { steps, firstStep = 0, endless } = problem;
    let { storage, regime } = this.opening(iteration);
    const path = [storage];
    for (let step = 0; step < (endless ? steps : steps - 1); step++) {
      const { outcomes, chances } = waysOf(problem)[step];
      const outcome = outcomes[pick((iteration % 4 < 2 ? chances : this.feared[step])[regime], random())];
      regime = outcome.regime;
      // Before the first cuts the water would be worth nothing, so that year keeps its storages.
      if (step >= firstStep && this.plan.cuts[(step + 1) % steps][regime].count > 0) {
        // The programme's own storages tighten the bound, and those of the true step are where the policy goes.
        const situation = { step, storage, ...outcome };
        storage =
          iteration % 2 === 0
            ? [...this.programmes.at(step, regime).solve(this.within(storage), outcome.inflow, outcome.price).storage]
            : volumesAfter(this.river.advance(situation, this.greedy.decide(situation)));
      }
      path.push(storage);
    }
    if (endless) this.ending = { storage, regime };
    return path.slice(0, steps);
  }

  cutAt(step: number, volumes: readonly number[], reversed: boolean): void {
    const { problem } = this;
    const storage = this.within(volumes);
    const { outcomes, chances } = waysOf(problem)[step];
    const dams = storage.length;
    const [values, slopes] = [new Float64Array(outcomes.length), new Float64Array(outcomes.length * dams)];
    for (let turn = 0; turn < outcomes.length; turn++) {
      const index = reversed ? outcomes.length - 1 - turn : turn;
      const { regime, inflow, price } = outcomes[index];
      const solved = this.programmes.at(step, regime).solve(storage, inflow, price);
      values[index] = solved.value;
      for (let dam = 0; dam < dams; dam++) slopes[index * dams + dam] = solved.slopes[dam];
    }
    const [mean, useful] = [new Float64Array(dams), USEFUL * surveyOf(problem).scale];
    for (const [previous, cuts] of this.plan.cuts[step].entries()) {
      const weights = problem.risk ? riskWeights(chances[previous], values, problem.risk.tails) : chances[previous];
      this.feared[step][previous] = weights;
      let value = 0;
      mean.fill(0);
      for (let index = 0; index < weights.length; index++) {
        value += weights[index] * values[index];
        for (let dam = 0; dam < dams; dam++) mean[dam] += weights[index] * slopes[index * dams + dam];
      }
      if (value < cuts.at(storage) - useful) cuts.add(value, mean, storage);
    }
  }
}

/** `breathe` is awaited between steps, on the thread that shows progress. */
export function laneRunner(
  problem: Problem,
  packed: PackedPlan,
  breathe?: () => ReturnType<Checkpoint>,
): (lane: Lane) => Promise<Harvest> {
  return async ({ seed, stream, first, count, points = [], starts }) => {
    await loadHighs();
    const plan = unpack(problem, packed);
    const runner = new Runner(problem, plan, randomOf(seed, stream), starts);
    for (let iteration = first; iteration < first + count; iteration++) {
      const path = runner.forward(iteration);
      for (let step = path.length - 1; step >= 0; step--) {
        await breathe?.();
        // Going there and back again, each pass starts from the basis on which the last one ended.
        runner.cutAt(step, path[step], iteration % 2 === 1);
      }
    }
    for (const [index, { step, storage }] of points.entries()) {
      await breathe?.();
      runner.cutAt(step, storage, index % 2 === 1);
    }
    const cuts = plan.cuts.map((regimes, step) =>
      regimes.map((planes, regime) => planes.packed(packed.cuts[step][regime].length)),
    );
    const [cutting, deciding] = [runner.programmes, runner.greedy.programmes];
    return { cuts, starts: { cutting: cutting.starts, deciding: deciding.starts }, work: cutting.work + deciding.work };
  };
}
