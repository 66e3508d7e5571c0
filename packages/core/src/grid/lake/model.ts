import type { Problem } from "../../contracts/problem";
import { lastInstant } from "../../model/constraint";
import type { Observation } from "../../model/state";
import { type Setting, settingsOf } from "../../step/balance";
import { finalValueOf } from "../../step/gain";
import { createWatch, type Watch } from "../automata/watch";
import { ENDING } from "../detail";
import { withEnoughDetail } from "../earnings";
import { placeOf, storageAt, type TableLattice, tableLattice } from "../lattice";
import { checkSize, type Limits } from "../limits";
import { withSiblings } from "../siblings";
import { compileStep } from "./compile-step";
import type { LakeStep } from "./moves";
import { checkRuleSize } from "./rule-size";
import { lakeSize } from "./size";
import { type Targets, targetsOf } from "./targets";
import { checkTolls, withTolls } from "./tolls";

/** A problem with one dam, as tables. Plugins are called to build it, and never in the loops that read it. */
export interface LakeModel {
  problem: Problem;
  lattice: TableLattice;
  /** By step. */
  settings: Setting[];
  steps: LakeStep[];
  /** Its observations are each step's landings. */
  watch: Watch;
  /** Where a storage stands in the tables of an instant. */
  positionAt(instant: number, storage: number): number;
  /** The position of the initial storage. */
  start: number;
  /** How the regime moves until the decision is made. A step's tables are by the regime that is known then. */
  known: Pick<Problem, "regimes">;
  /** Under `decide: target`, by step. */
  targets?: Targets[];
}

export function compileLake(problem: Problem, limits?: Partial<Limits>): LakeModel {
  return withEnoughDetail(() => buildLake(problem, limits));
}

function buildLake(problem: Problem, limits?: Partial<Limits>): LakeModel {
  const size = lakeSize(problem);
  checkSize(problem, size, limits);
  checkTolls(problem);
  checkRuleSize(problem);
  const [dam] = problem.dams;
  const lattice = tableLattice(problem, dam);
  const settings = settingsOf(problem, dam);
  const enlarged = new Set<number>();
  const steps: LakeStep[] = [];
  const plain = createWatch(problem, 0, (step, detail) => {
    if (detail & ~ENDING && !enlarged.has(step)) {
      enlarged.add(step);
      const extra = lakeSize(problem, [step], () => detail);
      size.bytes += extra.bytes;
      size.operations += extra.operations;
      checkSize(problem, { ...size, cause: `${size.cause}, with a constraint that reads the flows of a step` }, limits);
    }
    steps[step] = compileStep(problem, lattice, settings[step], detail);
    return steps[step].landings;
  });
  const watch = withSiblings(plain, problem);
  for (const [step, { discount }] of settings.entries()) {
    steps[step] = withTolls(steps[step], watch, step, discount, (bytes) => {
      size.bytes += bytes;
      checkSize(problem, { ...size, cause: `${size.cause}, with rules that are hard or have a cost` }, limits);
    });
  }
  const positionAt = (instant: number, storage: number): number => placeOf(problem, dam, lattice, instant, storage);
  return {
    problem,
    lattice,
    settings,
    steps,
    watch,
    positionAt,
    start: positionAt(0, dam.storage.initial),
    known: problem,
    ...(problem.target && targetsOf(problem, steps, lattice.size)),
  };
}

/** The hm3 by which a step misses the levels of all constraints, as far as that shows without the year's history. */
export function missOf({ constraints }: Problem, step: Observation): number {
  let miss = 0;
  for (const constraint of constraints) {
    const { automaton } = constraint;
    if (automaton.miss && step.instant <= lastInstant(constraint)) miss += automaton.miss(automaton.initial, step);
  }
  return miss;
}

export function finalValuesOf({ problem, lattice }: LakeModel): Float64Array {
  return new Float64Array(lattice.size).map((_, node) =>
    finalValueOf(problem, problem.dams[0], Math.max(lattice.bed, storageAt(lattice, node))),
  );
}
