import { createRiver, type Problem, type River, regimeChances, type Situation } from "@headrace/core";
import type { Plan } from "./plan";
import type { Solved } from "./programme";
import { Programmes } from "./programmes";
import { surveyOf } from "./survey";

/** Releases are rounded to about this share of their dam's unit, which clears the simplex's noise. */
const QUANTUM = 1e-9;
const REPAIRS = 3;

/** Each step it takes the releases that a plan's programme finds best. */
export class Greedy {
  readonly programmes: Programmes;
  private readonly river: River;
  private readonly units: readonly number[];
  private readonly quanta: number[];
  private readonly watched: boolean[];

  constructor(
    private readonly problem: Problem,
    private readonly plan: Plan,
  ) {
    this.programmes = new Programmes(problem, plan, true);
    this.river = createRiver(problem);
    this.units = surveyOf(problem).units;
    this.quanta = this.units.map((unit) => 10 ** Math.ceil(Math.log10(QUANTUM * unit)));
    this.watched = problem.dams.map((_, index) => problem.constraints.some(({ dam }) => dam === index));
  }

  solve({ step, storage, inflow, price, regime = 0 }: Situation): Solved {
    return this.programmes.at(step, regime).solve(storage, inflow, price);
  }

  /** By the plan's cuts, after one regime or in the mean over all. */
  worth(instant: number, storage: readonly number[], regime?: number): number {
    const { problem, plan } = this;
    const { steps, endless, discounts } = problem;
    if (instant === steps && !endless) return this.river.finalValue(storage);
    const [planes, factor] = instant === steps ? [plan.cuts[0], discounts?.[steps] ?? 1] : [plan.cuts[instant], 1];
    if (regime !== undefined) return factor * planes[regime].at(storage);
    return regimeChances(problem, instant).reduce(
      (sum, chance, each) => sum + chance * factor * planes[each].at(storage),
      0,
    );
  }

  private releasesOf({ release, storage, spill }: Solved, step: number): number[] {
    return this.problem.dams.map((dam, index) => {
      const [quantum, most] = [this.quanta[index], dam.release.max[step]];
      if (release[index] >= most - quantum && spill[index] > quantum) return most;
      // A lake that is meant to be full must not end a hair under it.
      const full = this.watched[index] && storage[index] >= dam.storage.max[step] - quantum;
      return Math.max(0, Math.min(most, quantum * (Math.round(release[index] / quantum) - (full ? 4 : 0))));
    });
  }

  /** `first` is the latest solution of this situation's programme. */
  decide(situation: Situation, first: Solved = this.solve(situation)): number[] {
    const { units, river } = this;
    const { dams } = this.problem;
    const { step, regime = 0 } = situation;
    let limits: Map<number, number> | undefined;
    // A lake spills only when it is full. Where the programme counts on more, it is solved again with what would spill.
    for (let [repair, solved] = [0, first]; ; repair++) {
      const played = river.advance(situation, this.releasesOf(solved, step)).dams;
      const known = limits?.size ?? 0;
      for (let dam = 0; dam < dams.length && repair < REPAIRS; dam++) {
        const trifle = 1e-6 * units[dam];
        if (
          solved.spill[dam] <= played[dam].spill + trifle ||
          solved.storage[dam] >= dams[dam].storage.max[step] - trifle
        )
          continue;
        limits ??= new Map();
        if (!limits.has(dam)) limits.set(dam, played[dam].spill + trifle / 10);
      }
      if (!limits || limits.size === known) return played.map(({ release }) => release);
      solved = this.programmes.at(step, regime).withSpills(limits);
    }
  }
}
