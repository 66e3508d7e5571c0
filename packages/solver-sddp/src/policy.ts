import { createRiver, type Policy, type Problem, regimeChances, type Situation } from "@headrace/core";
import { type Cuts, unpackCuts } from "./cuts";
import { loadHighs } from "./highs";
import type { Solved } from "./programme";
import { Programmes } from "./programmes";
import type { Steering } from "./stage";
import { surveyOf } from "./survey";
import { chargeTerm } from "./terms";

/** Cuts are packed by instant and regime of the step before. `tolerance` is that of the curves' pieces. */
export type SddpData = { cuts: Float64Array[][]; steering: Steering; tolerance: number };

/** Releases are rounded to about this share of their dam's unit, which clears the simplex's noise. */
const QUANTUM = 1e-9;
const REPAIRS = 3;

/** Each step it takes the releases that its programme finds best. It remembers nothing. */
export function greedyPolicy(
  problem: Problem,
  cuts: Cuts,
  steering: Steering,
  tolerance: number,
): Policy<0> & { close(): void } {
  const { dams, constraints, steps } = problem;
  const programmes = new Programmes(problem, cuts, steering, tolerance, true);
  const river = createRiver(problem);
  const { units } = surveyOf(problem);
  const quanta = units.map((unit) => 10 ** Math.ceil(Math.log10(QUANTUM * unit)));

  function releasesOf({ release, storage, spill }: Solved, step: number): number[] {
    return dams.map((dam, index) => {
      const quantum = quanta[index];
      if (release[index] >= dam.release.max[step] - quantum && spill[index] > quantum) return dam.release.max[step];
      // A lake that is meant to be full must not end a hair under it.
      const full = storage[index] >= dam.storage.max[step] - quantum && constraints.some((each) => each.dam === index);
      return Math.max(
        0,
        Math.min(dam.release.max[step], quantum * (Math.round(release[index] / quantum) - (full ? 4 : 0))),
      );
    });
  }

  function decide(situation: Situation): number[] {
    const { step, storage, inflow, price, regime = 0 } = situation;
    const programme = programmes.at(step, regime);
    const limits = new Map<number, number>();
    let solved = programme.solve(storage, inflow, price);
    // A lake spills only when it is full. Where the programme counts on more, it is solved again with what would spill.
    for (let repair = 0; repair < REPAIRS; repair++) {
      const early = (dam: number): boolean =>
        solved.spill[dam] > 1e-6 * units[dam] && solved.storage[dam] < dams[dam].storage.max[step] - 1e-6 * units[dam];
      if (!dams.some((_, dam) => early(dam))) break;
      const played = river.advance(situation, releasesOf(solved, step)).dams;
      const over = [...dams.keys()].filter(
        (dam) => early(dam) && solved.spill[dam] > played[dam].spill + 1e-6 * units[dam] && !limits.has(dam),
      );
      if (over.length === 0) break;
      for (const dam of over) limits.set(dam, played[dam].spill + 1e-7 * units[dam]);
      solved = programme.withSpills(limits);
    }
    return river.advance(situation, releasesOf(solved, step)).dams.map(({ release }) => release);
  }

  function worth(instant: number, storage: readonly number[], regime?: number): number {
    if (instant === steps) return river.finalValue(storage);
    if (regime !== undefined) return cuts[instant][regime].at(storage);
    return regimeChances(problem, instant).reduce(
      (sum, chance, each) => sum + chance * cuts[instant][each].at(storage),
      0,
    );
  }

  return {
    problem,
    gridless: true,
    async prepare() {
      await loadHighs();
      programmes.clear();
    },
    close: () => programmes.clear(),
    start: () => 0,
    remember: () => 0,
    decide: (_, situation) => decide(situation),
    worth,
    outlook(_, { step, regime = 0, gain, dams: played }) {
      const charged = constraints.map((constraint, index) =>
        constraint.instants.includes(step + 1)
          ? chargeTerm(dams[constraint.dam], constraint, step + 1, steering.charges[index]).at(
              played[constraint.dam].storage,
            )
          : 0,
      );
      const later = worth(
        step + 1,
        played.map(({ storage }) => storage),
        regime,
      );
      return charged.reduce((sum, charge) => sum + (problem.discounts?.[step] ?? 1) * charge, gain + later);
    },
  };
}

export function restorePolicy(problem: Problem, { cuts, steering, tolerance }: SddpData): Policy {
  const { close: _, ...policy } = greedyPolicy(problem, unpackCuts(problem.dams.length, cuts), steering, tolerance);
  return policy;
}
