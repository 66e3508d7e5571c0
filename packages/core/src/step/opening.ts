import type { Constraint } from "../model/constraint";
import type { Model } from "../model/model";
import { idleStep } from "./balance";
import { seenBy } from "./rules";

/** A constraint's state before the first step, having seen instant 0 if that is one of its instants. */
export function startingState(constraint: Constraint, { dams }: Pick<Model, "dams">): unknown {
  const { automaton, instants } = constraint;
  if (instants[0] !== 0) return automaton.initial;
  return automaton.next(
    automaton.initial,
    seenBy(
      constraint,
      dams.map(({ storage }) => idleStep(0, storage.initial)),
    ),
  );
}
