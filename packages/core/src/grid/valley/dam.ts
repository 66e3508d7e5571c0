import type { Problem } from "../../contracts/problem";
import type { Dam } from "../../model/dam";
import { discountAt } from "../../model/model";
import { placeOf } from "../../step/balance";
import { type EdgeFinder, edgeFinder, type Landing } from "../automata/edge-finder";
import { createWatch, type Watch } from "../automata/watch";
import { type Lattice, latticeOf, storageAt } from "../lattice";
import { landingsOf } from "./landings";
import { type DamStep, optionsOf } from "./options";
import type { Reach } from "./reach";

export interface DamTables {
  dam: Dam;
  lattice: Lattice;
  watch: Watch;
  steps: DamStep[];
  edgeFor: EdgeFinder;
  /** By node, and discounted. */
  finalValues: Float64Array;
  /** Where a storage stands in the tables of an instant. */
  positionAt(instant: number, storage: number): number;
  /** The position of the initial storage. */
  start: number;
}

/** `onFlows` is told of each step that an automaton makes far larger, before it is built. */
export function compileDam(
  problem: Problem,
  index: number,
  reaches: readonly Reach[],
  onFlows: (step: number) => void,
): DamTables {
  const dam = problem.dams[index];
  const lattice = latticeOf(dam, problem.grid);
  const watched = problem.constraints.some((constraint) => constraint.dam === index);
  const landings: Landing[][] = [];
  const watch = createWatch(problem, index, (step, withFlows) => {
    if (withFlows) onFlows(step);
    const reach = watched ? reaches[step] : { ...reaches[step], water: 0 };
    landings[step] = landingsOf({ problem, dam, lattice, step, reach }, withFlows);
    return landings[step];
  });
  const [capacity, discount] = [Math.max(...dam.storage.max), discountAt(problem, problem.steps)];
  const positionAt = (instant: number, storage: number): number => placeOf(problem, dam, lattice, instant, storage);
  const steps = new Array<DamStep>(reaches.length);
  let wider: DamStep | undefined;
  for (const step of [...reaches.keys()].sort((a, b) => reaches[b].water - reaches[a].water)) {
    steps[step] = optionsOf({ problem, dam, lattice, step, reach: reaches[step] }, watch, wider);
    if (steps[step].simple) wider = steps[step];
  }
  return {
    dam,
    lattice,
    watch,
    steps,
    edgeFor: edgeFinder(lattice, landings, watch),
    finalValues: new Float64Array(lattice.size).map(
      (_, node) => discount * dam.finalValue(Math.min(capacity, storageAt(lattice, node))),
    ),
    positionAt,
    start: positionAt(0, dam.storage.initial),
  };
}
