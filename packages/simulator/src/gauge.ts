// A rule's own automaton forgets its number once a year is lost, and overlooks the misses that are tolerated. To show how
// a rule was missed, its limits are read by one that does neither.
import { type Constraint, type Problem, rememberedIn, type Step, type StepRecord, seenBy } from "@headrace/core";
import { automatonOf, startingState } from "@headrace/core/tables";

const gauges = new WeakMap<Constraint, Constraint>();

/** The constraint with an automaton that measures every step. One without linear limits keeps its own. */
export function gauged({ firstStep }: Problem, constraint: Constraint): Constraint {
  const { linear, instants, automaton } = constraint;
  if (!linear) return constraint;
  const known = gauges.get(constraint);
  if (known) return known;
  const gauge = automatonOf(linear, { instants: new Set(instants), tolerated: 0, enduring: true });
  const made: Constraint = {
    ...constraint,
    automaton: {
      ...gauge,
      initial: rememberedIn(automaton.initial) ?? null,
      next: (state, step) => (firstStep && step.instant <= firstStep ? state : gauge.next(state, step as Step)),
    },
  };
  gauges.set(constraint, made);
  return made;
}

/** A step as a rule saw it. */
export interface Reading {
  seen: Step;
  /** The number that linear limits carried into the step, if any. */
  remembered?: number;
  /** By how much the step missed, tolerated or not. */
  miss: number;
}

/** By step, up to the rule's last instant. */
export function readingsOf(problem: Problem, index: number, steps: readonly StepRecord[]): Reading[] {
  const constraint = gauged(problem, problem.constraints[index]);
  const { automaton, instants, linear } = constraint;
  let state = startingState(constraint, problem);
  return steps.slice(0, instants[instants.length - 1]).map(({ dams }) => {
    const seen = seenBy(constraint, dams);
    const reading = { seen, remembered: linear && rememberedIn(state), miss: automaton.miss?.(state, seen) ?? 0 };
    state = automaton.next(state, seen);
    return reading;
  });
}
