import type { Problem } from "../../contracts/problem";
import { capacityOf, type Dam } from "../../model/dam";
import { type Setting, settingsOf } from "../../step/balance";
import { finalValueOf } from "../../step/gain";
import { type EdgeFinder, edgeFinder, type Landing } from "../automata/edge-finder";
import { createWatch, type Watch } from "../automata/watch";
import { ENDING, plantDetail } from "../detail";
import { placeOf, storageAt, type TableLattice, tableLattice } from "../lattice";
import { landingsOf, type Site } from "./landings";
import { type DamStep, optionsOf } from "./options";
import type { Reach } from "./reach";
import { type Slots, slotsOf } from "./slots";

export interface DamTables {
  dam: Dam;
  lattice: TableLattice;
  /** By step. */
  settings: Setting[];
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
  onFlows: (step: number, slots: Slots) => void,
): DamTables {
  const dam = problem.dams[index];
  const lattice = tableLattice(problem, dam);
  const settings = settingsOf(problem, dam);
  const watched = problem.constraints.some((constraint) => constraint.dam === index && !constraint.dams);
  const sites: Site[] = [];
  const landings: Landing[][] = [];
  const watch = createWatch(problem, index, (step, detail) => {
    const reach = reaches[step];
    const slots = slotsOf(problem, index, step, lattice, reach, detail | plantDetail(problem, index, step));
    if (detail & ~ENDING) onFlows(step, slots);
    sites[step] = { problem, setting: settings[step], lattice, reach, slots };
    landings[step] = landingsOf(
      watched ? sites[step] : { ...sites[step], reach: { ...reach, water: 0, gates: 0 } },
      detail,
    );
    return landings[step];
  });
  const capacity = capacityOf(dam);
  const positionAt = (instant: number, storage: number): number => placeOf(problem, dam, lattice, instant, storage);
  const steps = new Array<DamStep>(reaches.length);
  let wider: DamStep | undefined;
  for (const step of [...reaches.keys()].sort((a, b) => reaches[b].water - reaches[a].water)) {
    steps[step] = optionsOf(sites[step], watch, wider);
    if (steps[step].simple) wider = steps[step];
  }
  return {
    dam,
    lattice,
    settings,
    watch,
    steps,
    edgeFor: edgeFinder(lattice, landings, watch),
    finalValues: new Float64Array(lattice.size).map((_, node) =>
      finalValueOf(problem, dam, Math.max(lattice.bed, Math.min(capacity, storageAt(lattice, node)))),
    ),
    positionAt,
    start: positionAt(0, dam.storage.initial),
  };
}
