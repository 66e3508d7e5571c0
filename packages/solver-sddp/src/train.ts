// Stochastic dual dynamic programming. The worth of the storages x at instant t, after the regime r, is
//
//   V[t](x, r) = E over the next regime, inflows and price of max over releases of gain + V[t+1](x', r')
//
// which is concave in x. An iteration plays one year forwards, and then goes back through the storages that it met. At
// each it solves every outcome once, and their values and slopes, weighed for each regime before, give a plane above V.

import { type Checkpoint, capacityOf, createRiver, floorOf, type Problem, type River } from "@headrace/core";
import type { Random } from "@headrace/simulator";
import { type Cuts, Planes } from "./cuts";
import { drawer, type Outcome, outcomesByRegime, pick } from "./draw";
import { Luck } from "./luck";
import { Programmes } from "./programmes";
import type { Steering } from "./stage";
import { surveyOf } from "./survey";

/** One iteration in so many starts from other storages, so that water values are known away from the usual ones. */
const EXPLORING = 12;
/** A cut is kept if it lowers the worth where it was made by this share of the year's gain. */
const USEFUL = 1e-9;

export const noCuts = ({ outcomes, regimes, dams }: Problem): Cuts =>
  outcomes.map(() => (regimes?.names ?? [""]).map(() => new Planes(dams.length)));

export class Trainer {
  iterations = 0;
  /** Programmes solved so far. */
  solves = 0;
  readonly luck: Luck;
  private readonly programmes: Programmes;
  private readonly outcomes: Outcome[][][];
  private readonly draw: ReturnType<typeof drawer>;
  private readonly river: River;

  /** `cuts` must lie above the worth under this steering, and are added to. */
  constructor(
    readonly problem: Problem,
    readonly cuts: Cuts,
    readonly steering: Steering,
    readonly tolerance: number,
    private readonly random: Random,
  ) {
    this.programmes = new Programmes(problem, cuts, steering, tolerance);
    this.outcomes = problem.outcomes.map((_, step) => outcomesByRegime(problem, step));
    this.draw = drawer(problem);
    this.river = createRiver(problem);
    this.luck = new Luck(problem, this.outcomes);
  }

  /** No policy earns more under this steering. */
  get bound(): number {
    const initial = this.problem.dams.map(({ storage }) => storage.initial);
    return (this.problem.regimes?.initial ?? [1]).reduce(
      (sum, chance, regime) => sum + chance * this.cuts[0][regime].at(initial),
      0,
    );
  }

  close(): void {
    this.programmes.clear();
  }

  /** The storages of one year at each instant but the last. */
  private forward(): (readonly number[])[] {
    const { problem, random } = this;
    const { dams, steps, firstStep = 0 } = problem;
    const explores = this.iterations % EXPLORING === EXPLORING - 1;
    const initial = dams.map(({ storage }) => storage.initial);
    const path = [explores ? dams.map((dam) => floorOf(dam) + random() * (capacityOf(dam) - floorOf(dam))) : initial];
    let regime = pick(problem.regimes?.initial ?? [1], random());
    for (let step = 0; step < steps - 1; step++) {
      const outcome = this.draw(step, regime, random);
      const storage = path[step];
      regime = outcome.regime;
      // Before the first cuts the water would be worth nothing, so that year keeps its storages.
      if (step < firstStep || this.cuts[step + 1][regime].count === 0) path.push(storage);
      else {
        this.solves++;
        const solved = this.programmes.at(step, regime).solve(storage, outcome.inflow, outcome.price);
        // The programme's own storages tighten the bound, and those of the true step are where the policy goes.
        const played =
          this.iterations % 2 === 1 && this.river.advance({ step, storage, ...outcome }, [...solved.release]);
        path.push(played ? played.dams.map((dam) => dam.storage) : [...solved.storage]);
      }
    }
    return path;
  }

  private cutAt(step: number, storage: readonly number[]): void {
    const { problem, luck } = this;
    const rows = problem.regimes?.transitions[step] ?? [[1]];
    const means = this.outcomes[step].map((outcomes, regime) => {
      const mean = new Float64Array(storage.length + 1);
      if (rows.every((row) => row[regime] === 0)) return mean;
      const programme = this.programmes.at(step, regime);
      // Going there and back again, each pass starts from the basis on which the last one ended.
      for (const outcome of this.iterations % 2 === 0 ? outcomes : outcomes.toReversed()) {
        const solved = programme.solve(storage, outcome.inflow, outcome.price);
        luck.learn(step, outcome, storage, solved);
        for (let dam = 0; dam < storage.length; dam++) mean[dam] += outcome.weight * solved.stored[dam];
        mean[storage.length] += outcome.weight * solved.value;
      }
      this.solves += outcomes.length;
      return mean;
    });
    for (const [previous, row] of rows.entries()) {
      const mixed = means[0].map((_, entry) =>
        row.reduce((sum, chance, regime) => sum + chance * means[regime][entry], 0),
      );
      const [value, cuts] = [mixed[storage.length], this.cuts[step][previous]];
      if (value < cuts.at(storage) - USEFUL * surveyOf(problem).scale) cuts.add(value, mixed, storage);
    }
  }

  async iterate(checkpoint: Checkpoint, task: string, fraction: number): Promise<void> {
    const path = this.forward();
    for (let step = path.length - 1; step >= 0; step--) {
      await checkpoint(task, fraction);
      this.cutAt(step, path[step]);
    }
    this.iterations++;
  }
}
