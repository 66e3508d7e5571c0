import type { Problem } from "../../contracts/problem";
import { lastInstant } from "../../model/constraint";
import { discountAt } from "../../model/model";
import type { Observation } from "../../model/state";
import { placeOf } from "../../step/balance";
import { createWatch, type Watch } from "../automata/watch";
import { type Lattice, latticeOf, storageAt } from "../lattice";
import { checkSize, type Limits } from "../limits";
import { compileStep } from "./compile-step";
import type { LakeStep } from "./moves";
import { withSiblings } from "./siblings";
import { lakeSize } from "./size";

/** A problem with one dam, as tables. Plugins are called to build it, and never in the loops that read it. */
export interface LakeModel {
  problem: Problem;
  lattice: Lattice;
  steps: LakeStep[];
  /** Its observations are each step's landings. */
  watch: Watch;
  /** Where a storage stands in the tables of an instant. */
  positionAt(instant: number, storage: number): number;
  /** The position of the initial storage. */
  start: number;
}

export function compileLake(problem: Problem, limits?: Partial<Limits>): LakeModel {
  const size = lakeSize(problem);
  checkSize(problem, size, limits);
  const [dam] = problem.dams;
  const lattice = latticeOf(dam, problem.grid);
  const steps: LakeStep[] = [];
  const watch = createWatch(problem, 0, (step, withFlows) => {
    if (withFlows) {
      const extra = lakeSize(problem, [step], true);
      size.bytes += extra.bytes;
      size.operations += extra.operations;
      checkSize(problem, { ...size, cause: `${size.cause}, with a constraint that looks at every release` }, limits);
    }
    steps[step] = compileStep(problem, lattice, step, withFlows);
    return steps[step].landings;
  });
  const positionAt = (instant: number, storage: number): number => placeOf(problem, dam, lattice, instant, storage);
  return {
    problem,
    lattice,
    steps,
    watch: withSiblings(watch, problem),
    positionAt,
    start: positionAt(0, dam.storage.initial),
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
  const discount = discountAt(problem, problem.steps);
  return new Float64Array(lattice.size).map(
    (_, node) => discount * problem.dams[0].finalValue(storageAt(lattice, node)),
  );
}
