// Rules over several dams, which read the sum of their storages. Each set of dams has a watch of its own, and the
// combination of their standings is one more state of the valley, beside the regime.
import type { Problem } from "../../contracts/problem";
import type { Constraint } from "../../model/constraint";
import type { Step } from "../../model/state";
import { tidy } from "../../model/volume";
import { idleStep } from "../../step/balance";
import { lazyStep } from "../../step/lazy-step";
import { edgeFinder, landingOf } from "../automata/edge-finder";
import { cleanStandings } from "../automata/stored";
import { createWatch, type Edge, isIdle, type Watch } from "../automata/watch";
import { type Lattice, storageAt } from "../lattice";
import { unsummedField } from "./scope";

export interface Joint {
  watches: Watch[];
  /** By instant and standing. */
  labels: string[][];
  start: Edge;
  /** By step: whether the storages make a difference to it. If not, it leads from standing 0 to standing 0. */
  active: boolean[];
  /** By dam. A step's ending is the sum over the dams of the stride times the node that the dam ends on. */
  strides: number[];
  edgeAt(step: number, standing: number, ending: number): Edge;
  /** For true storages, by dam. */
  edgeFor(step: number, standing: number, storages: ArrayLike<number>): Edge;
  /** The standing of an instant in which nothing was missed. */
  clean(instant: number): number;
}

/** Samples of a plugin may not show all that it reads, so it is stopped as it reads more than the storage. */
function guarded(problem: Problem, constraint: Constraint, index: number): Constraint {
  const { automaton } = constraint;
  let source: Pick<Step, "instant" | "storage">;
  const step = lazyStep(
    () => source.instant,
    (field) => {
      if (field === "storage") return source.storage;
      throw unsummedField(problem, index, field);
    },
  );
  const shown = (seen: typeof source): Step => {
    source = seen;
    return step;
  };
  return {
    ...constraint,
    automaton: {
      ...automaton,
      next: (state, seen) => automaton.next(state, shown(seen)),
      holds: (state) => automaton.holds(state),
      miss: (state, seen) => automaton.miss?.(state, shown(seen)) ?? 0,
    },
  };
}

function groupOf(problem: Problem, members: readonly number[], lattices: readonly Lattice[]) {
  const lattice: Lattice = {
    floor: tidy(members.reduce((sum, dam) => sum + lattices[dam].floor, 0)),
    grid: problem.grid,
    size: members.reduce((sum, dam) => sum + lattices[dam].size - 1, 1),
  };
  const landings = problem.outcomes.map((_, step) =>
    Array.from({ length: lattice.size }, (_, node) =>
      landingOf(idleStep(step + 1, storageAt(lattice, node)), node, node),
    ),
  );
  const constraints = problem.constraints.map((each, index) => (each.dams ? guarded(problem, each, index) : each));
  const watch = createWatch({ ...problem, constraints }, members[0], (step) => landings[step], members);
  return { members, size: lattice.size, watch, edgeFor: edgeFinder(lattice, landings, watch) };
}

/** `lattices` are by dam. Gives undefined if no rule is over several dams. */
export function jointOf(problem: Problem, lattices: readonly Lattice[]): Joint | undefined {
  const sets = new Map(problem.constraints.flatMap(({ dams }) => (dams ? [[dams.join(), dams] as const] : [])));
  if (sets.size === 0) return undefined;
  const groups = [...sets.values()].map((members) => groupOf(problem, members, lattices));
  const watches = groups.map(({ watch }) => watch);
  const radices = groups.map((_, index) => groups.slice(0, index).reduce((all, { size }) => all * size, 1));

  /** The first group's standing changes fastest. */
  const combined = (instant: number, edges: readonly Edge[]): Edge =>
    edges.reduceRight((later, edge, index) => ({
      ...edge,
      to: later.to * watches[index].standings[instant].length + edge.to,
      held: [...edge.held, ...later.held],
      missed: [...edge.missed, ...later.missed],
      cost: edge.cost + later.cost,
      hardMiss: edge.hardMiss + later.hardMiss,
    }));

  function cross(step: number, standing: number, edgeOf: (group: number, own: number) => Edge): Edge {
    let left = standing;
    const edges = watches.map(({ standings }, group) => {
      const own = left % standings[step].length;
      left = (left - own) / standings[step].length;
      return edgeOf(group, own);
    });
    return combined(step + 1, edges);
  }

  return {
    watches,
    labels: watches[0].standings.map((_, instant) =>
      watches.reduce(
        (all, { standings }) => standings[instant].flatMap(({ label }) => all.map((earlier) => earlier + label)),
        [""],
      ),
    ),
    start: combined(
      0,
      watches.map(({ start }) => start),
    ),
    active: problem.outcomes.map((_, step) =>
      watches.some(({ edges, tolled }) => tolled[step] || edges[step].length > 1 || !isIdle(edges[step][0])),
    ),
    strides: lattices.map((_, dam) =>
      groups.reduce((sum, { members }, group) => sum + (members.includes(dam) ? radices[group] : 0), 0),
    ),
    edgeAt: (step, standing, ending) =>
      cross(step, standing, (group, own) => {
        const { watch, size } = groups[group];
        return watch.edges[step][watch.edgeOf[step][own][Math.floor(ending / radices[group]) % size]];
      }),
    edgeFor: (step, standing, storages) =>
      cross(step, standing, (group, own) => {
        const { members, edgeFor } = groups[group];
        return edgeFor(step, own, idleStep(step + 1, tidy(members.reduce((sum, dam) => sum + storages[dam], 0))));
      }),
    clean: (instant) =>
      watches.reduceRight(
        (later, { standings }) => later * standings[instant].length + cleanStandings(standings[instant])[0],
        0,
      ),
  };
}

/** The edges from one standing by ending, each worked out once. */
export function edgesFrom(joint: Joint, step: number, standing: number): (ending: number) => Edge {
  const known: Edge[] = [];
  return (ending) => {
    known[ending] ??= joint.edgeAt(step, standing, ending);
    return known[ending];
  };
}
