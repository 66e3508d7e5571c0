// A plan of foresight is held to the rules as the policy kept them, so that the two gains can be compared.
import { type Constraint, createReferee, type Problem, type StepRecord, seenBy } from "@headrace/core";
import type { Play } from "@headrace/simulator";
import type { KnownYear } from "./corridor";

const ROUNDING = 1e-9;

/**
 * A plan must hold what the play held, unless that has a cost, which it pays for its own misses. It may miss a hard rule in
 * each step by as much as the play did. Any other rule that the play missed is left out.
 */
export function obligations(
  given: Problem,
  play: Play,
): Pick<Problem, "constraints"> & Pick<KnownYear, "referee" | "binding" | "allows"> {
  const kept = given.constraints
    .map((constraint, index) => ({ constraint, held: play.held[index] }))
    .filter(({ constraint: { hard, cost }, held }) => held || hard || cost);
  const constraints = kept.map(({ constraint }) => constraint);
  const binding = kept.map(({ constraint, held }) => held && constraint.cost === undefined);
  const lasts = constraints.map(({ instants }) => instants[instants.length - 1]);
  const referee = createReferee({ ...given, constraints });
  const hardMiss = (constraint: Constraint, index: number, states: readonly unknown[], record: StepRecord): number =>
    constraint.hard && record.step < lasts[index]
      ? (constraint.automaton.miss?.(states[index], seenBy(constraint, record.dams)) ?? 0)
      : 0;
  let states = referee.start;
  const allowed = play.steps.map((record) => {
    const misses = constraints.map((constraint, index) => hardMiss(constraint, index, states, record));
    states = referee.next(states, record);
    return misses;
  });
  return {
    constraints,
    referee,
    binding,
    allows: (before, record, after) =>
      constraints.every((constraint, index) =>
        binding[index]
          ? lasts[index] !== record.step + 1 || after[index]
          : hardMiss(constraint, index, before, record) <= allowed[record.step][index] + ROUNDING,
      ),
  };
}
