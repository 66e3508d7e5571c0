import type { Constraint } from "../model/constraint";
import type { Model } from "../model/model";
import { idleStep } from "./balance";

/** A constraint's state before the first step, having seen instant 0 if that is one of its instants. */
export function startingState({ automaton, instants, dam }: Constraint, { dams }: Pick<Model, "dams">): unknown {
  if (instants[0] !== 0) return automaton.initial;
  return automaton.next(automaton.initial, idleStep(0, dams[dam].storage.initial));
}
