// A constraint sees whole steps. Halfway through one, its state also holds the flows that it is going to read.
import type { Problem } from "../contracts/problem";
import { HeadraceError } from "../errors";
import type { Automaton, Constraint } from "../model/constraint";
import type { Step } from "../model/state";
import { tidy } from "../model/volume";
import { HALF_OF } from "../step/halves";
import { type Field, lazyStep } from "../step/lazy-step";
import { constraintReads } from "../step/reads";

type Halfway = { halfway: unknown } & Partial<Record<Field, number>>;

const isHalfway = (state: unknown): state is Halfway =>
  typeof state === "object" && state !== null && "halfway" in state;
const ownState = (state: unknown): unknown => (isHalfway(state) ? state.halfway : state);

export function splitConstraint(problem: Problem, constraint: Constraint): Constraint {
  const { automaton, name, use = name } = constraint;
  const fields = constraintReads(problem, constraint).map((read) =>
    [...read].filter((field) => HALF_OF[field] !== "second"),
  );
  let [halfway, half, strict]: [unknown, Step | undefined, boolean] = [undefined, undefined, true];
  const whole = lazyStep(
    () => (half as Step).instant / 2,
    (field) => {
      const late = half as Step;
      const kept = isHalfway(halfway) ? halfway[field] : undefined;
      if (kept !== undefined) return HALF_OF[field] === "both" ? tidy(kept + late[field]) : kept;
      if (HALF_OF[field] === "second" || late.instant === 0 || !strict) return late[field];
      throw new HeadraceError(
        "plugin",
        `The constraint plugin "${use}" looks at \`${field}\` only for some volumes. Have it read the fields that it uses every time.`,
      );
    },
  );

  function wholeStep(state: unknown, second: Step, needed: boolean): Step {
    halfway = state;
    half = second;
    strict = needed;
    return whole;
  }

  const split: Automaton = {
    ...automaton,
    next(state, half) {
      if (half.instant % 2 === 0) return automaton.next(ownState(state), wholeStep(state, half, true));
      const kept = fields[(half.instant - 1) / 2].map((field) => [field, half[field]]);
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
