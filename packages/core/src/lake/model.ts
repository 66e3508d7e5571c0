import { createWatch, type Watch } from "../automata/watch";
import type { Observation } from "../contracts/constraint";
import { checkSize, type Limits } from "../limits";
import { lastInstant, type Problem } from "../problem";
import { type Lattice, latticeOf, storageAt } from "../water/lattice";
import { compileStep, type LakeStep } from "./moves";
import { lakeSize } from "./size";

/** A problem with one dam, as tables. Plugins are called to build it, and never in the loops that read it. */
export interface LakeModel {
  problem: Problem;
  lattice: Lattice;
  steps: LakeStep[];
  /** Its observations are each step's landings. */
  watch: Watch;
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
    steps[step] = compileStep(dam, lattice, step, problem.outcomes[step], withFlows);
    return steps[step].landings;
  });
  return { problem, lattice, steps, watch };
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

/** The least and the most that a row earns at any of a frame's prices. */
export function gainRange(prices: Float64Array, energy: number, cost: number): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (const price of prices) {
    least = Math.min(least, price * energy - cost);
    most = Math.max(most, price * energy - cost);
  }
  return [least, most];
}

export function finalValuesOf({ problem, lattice }: LakeModel): Float64Array {
  return new Float64Array(lattice.size).map((_, node) => problem.dams[0].finalValue(storageAt(lattice, node)));
}
