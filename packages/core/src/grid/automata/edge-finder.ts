import type { Step } from "../../model/state";
import { FIELD, type Field } from "../../step/lazy-step";
import { type Lattice, positionOf } from "../lattice";
import type { Edge, Watch } from "./watch";

/** A way in which a step can end. Besides `storage` and `spill`, only the fields that a plugin reads are right. */
export interface Landing extends Step {
  /** Of the storage, on the lattice. */
  level: number;
  /** In the tables of the next instant, which are by what evaporation leaves. */
  position: number;
}

export function landingOf(step: Step, level: number, position: number): Landing {
  return {
    instant: step.instant,
    before: step.before,
    inflow: step.inflow,
    arrivals: step.arrivals,
    evaporation: step.evaporation,
    release: step.release,
    spill: step.spill,
    shortage: step.shortage,
    storage: step.storage,
    energy: step.energy,
    level,
    position,
  };
}

export type EdgeFinder = (step: number, standing: number, seen: Step) => Edge;

/** Finds the edge that a true step takes, with its true toll. */
export function edgeFinder(
  lattice: Lattice,
  landingsByStep: readonly (readonly Landing[])[],
  watch: Watch,
): EdgeFinder {
  const landingAt = landingsByStep.map((landings) => {
    const byNode = new Int32Array(lattice.size).fill(-1);
    landings.forEach(({ level }, landing) => {
      if (Number.isInteger(level)) byNode[level] = landing;
    });
    return byNode;
  });
  return (step, standing, seen) => {
    if (watch.tolled[step]) {
      const edge = watch.follow(step, standing, seen);
      return edge ?? { ...nearestEdge(step, standing, seen), ...watch.toll(step, standing, seen) };
    }
    const edges = watch.edges[step];
    const edgeOf = watch.edgeOf[step][standing];
    if (edges.length === 1) return edges[0];
    const position = positionOf(lattice, seen.storage);
    const below = landingAt[step][Math.floor(position)];
    const above = landingAt[step][Math.ceil(position)];
    const { spill, flows } = watch.reads[step];
    if (!spill && !flows && below >= 0 && above >= 0 && edgeOf[below] === edgeOf[above]) return edges[edgeOf[below]];
    return watch.follow(step, standing, seen) ?? nearestEdge(step, standing, seen);
  };

  /** For a state that only true volumes reach, such as a remembered level: the kindest edge of the nearest landings. */
  function nearestEdge(step: number, standing: number, seen: Step): Edge {
    const { spill, detail } = watch.reads[step];
    const volumes = (Object.keys(FIELD) as Field[]).filter((field) => detail & FIELD[field] && field !== "energy");
    let best = watch.edges[step][watch.edgeOf[step][standing][0]];
    let least = Infinity;
    landingsByStep[step].forEach((landing, index) => {
      let distance = Math.abs(landing.storage - seen.storage);
      if (spill) distance = Math.max(distance, Math.abs(landing.spill - seen.spill));
      for (const field of volumes) distance = Math.max(distance, Math.abs(landing[field] - seen[field]));
      const edge = watch.edges[step][watch.edgeOf[step][standing][index]];
      const rank = distance < lattice.grid ? edge.missed.length - landing.level / lattice.size : 1e3 + distance;
      if (rank < least) [best, least] = [edge, rank];
    });
    return best;
  }
}
