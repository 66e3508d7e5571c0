// A constraint sees whole steps. Halfway through one, its state also holds the flows that it is going to read.
import type { Problem } from "../../contracts/problem";
import { HeadraceError } from "../../errors";
import { type Automaton, type Constraint, lastInstant } from "../../model/constraint";
import { floorOf } from "../../model/dam";
import type { Observation } from "../../model/state";
import { tidy } from "../../model/volume";
import { type Field, observing } from "../../step/lazy-step";
import { startingState } from "../../step/opening";
import { keyOf } from "../automata/tabulate";

type Halfway = { halfway: unknown } & Partial<Record<Field, number>>;

const SAMPLED_STATES = 100;
const SAMPLED_LEVELS = 9;

/** By step, the flows that the automaton reads when it is shown a range of storages. */
function fieldsRead(problem: Problem, constraint: Constraint): Set<Field>[] {
  const dam = problem.dams[constraint.dam];
  const [floor, span] = [floorOf(dam), Math.max(...dam.storage.max) - floorOf(dam)];
  const spread = Array.from({ length: SAMPLED_LEVELS }, (_, index) => floor + (span * index) / (SAMPLED_LEVELS - 1));
  const levels = [...spread, ...(constraint.automaton.levels ?? [])];
  let states = [startingState(constraint, problem)];
  return Array.from({ length: lastInstant(constraint) }, (_, step) => {
    const fields = new Set<Field>();
    const reached = new Map<unknown, unknown>();
    for (const storage of levels) {
      for (const flow of [0, dam.release.max[step]]) {
        const seen = observing(
          step + 1,
          () => storage,
          (field) => {
            fields.add(field);
            return field === "before" ? storage + flow : flow;
          },
        );
        for (const state of states.map((each) => constraint.automaton.next(each, seen)))
          reached.set(keyOf(state), state);
      }
    }
    states = [...reached.values()].slice(0, SAMPLED_STATES);
    return fields;
  });
}

const isHalfway = (state: unknown): state is Halfway =>
  typeof state === "object" && state !== null && "halfway" in state;
const ownState = (state: unknown): unknown => (isHalfway(state) ? state.halfway : state);

export function splitConstraint(problem: Problem, constraint: Constraint): Constraint {
  const { automaton, name, use = name } = constraint;
  const fields = fieldsRead(problem, constraint);

  const wholeStep = (state: unknown, half: Observation, strict: boolean): Observation =>
    observing(
      half.instant / 2,
      () => half.storage,
      (field) => {
        const kept = isHalfway(state) ? state[field] : undefined;
        if (kept !== undefined) return field === "spill" ? tidy(kept + half.spill) : kept;
        if (half.instant === 0 || !strict) return half[field];
        throw new HeadraceError(
          "plugin",
          `The constraint plugin "${use}" looks at \`${field}\` only for some volumes. Have it read the fields that it uses every time.`,
        );
      },
    );

  const split: Automaton = {
    ...automaton,
    next(state, half) {
      if (half.instant % 2 === 0) return automaton.next(ownState(state), wholeStep(state, half, true));
      const kept = [...fields[(half.instant - 1) / 2]].map((field) => [field, half[field]]);
      return kept.length > 0 ? { halfway: state, ...Object.fromEntries(kept) } : state;
    },
    holds: (state) => automaton.holds(state),
    miss:
      automaton.miss &&
      ((state, half) =>
        half.instant % 2 ? 0 : (automaton.miss?.(ownState(state), wholeStep(state, half, false)) ?? 0)),
  };
  return { ...constraint, automaton: split, instants: constraint.instants.map((instant) => 2 * instant) };
}
