import type { Constraint } from "../model/constraint";
import type { Model } from "../model/model";

/** A constraint's state before the first step, having seen instant 0 if that is one of its instants. */
export function startingState({ automaton, instants, dam }: Constraint, { dams }: Pick<Model, "dams">): unknown {
  if (instants[0] !== 0) return automaton.initial;
  const storage = dams[dam].storage.initial;
  return automaton.next(automaton.initial, { instant: 0, storage, before: storage, release: 0, spill: 0 });
}
