// Where the rules stand as a step begins, by the year so far. The operator need tell only what the policy reads, so a rule
// starts afresh after a step that it cannot read.
import {
  type Constraint,
  createReferee,
  HeadraceError,
  type Problem,
  type Situation,
  type StepRecord,
  seenBy,
} from "@headrace/core";
import { startingState } from "@headrace/core/tables";
import { gauged } from "./gauge";
import type { PastStep } from "./past";
import { earlierRecord } from "./recall";

export interface Standing {
  /** The step, with what its misses cost taken off its gain. */
  charge(record: StepRecord): StepRecord;
  /** The names of the rules on a dam that any of these steps misses. */
  missed(dam: number, records: readonly StepRecord[]): string[];
}

export function standingOf(problem: Problem, situation: Situation, past: readonly PastStep[]): Standing {
  let untold = false;
  const needs = (): never => {
    untold = true;
    throw new HeadraceError("invalid", "The year so far is not told in full.");
  };
  const records = Array.from({ length: situation.step }, (_, step) =>
    earlierRecord(problem, situation, past, step, needs),
  );
  const isOver = ({ instants }: Constraint): boolean => situation.step >= instants[instants.length - 1];

  /** `whole` says that every step was read. */
  function follow(constraint: Constraint): { state: unknown; whole: boolean } {
    const { automaton } = constraint;
    let [state, whole] = [startingState(constraint, problem), true];
    for (const { dams } of isOver(constraint) ? [] : records) {
      untold = false;
      try {
        state = automaton.next(state, seenBy(constraint, dams));
      } catch (error) {
        if (!untold) throw error;
        [state, whole] = [automaton.initial, false];
      }
    }
    return { state, whole };
  }

  const rules = problem.constraints
    .filter((constraint) => !isOver(constraint))
    .map((constraint) => gauged(problem, constraint))
    .map((constraint) => ({ constraint, ...follow(constraint) }));
  const fined = problem.constraints.filter(({ cost }) => cost);
  const [referee, states] = [
    createReferee({ ...problem, constraints: fined }),
    fined.map((each) => follow(each).state),
  ];

  function misses({ constraint, state, whole }: (typeof rules)[number], { dams }: StepRecord): boolean {
    const { automaton } = constraint;
    const seen = seenBy(constraint, dams);
    if (automaton.miss) return automaton.miss(state, seen) > 0;
    return whole && automaton.holds(state) && !automaton.holds(automaton.next(state, seen));
  }

  return {
    charge: (record) => referee.charge(states, record),
    missed: (dam, steps) =>
      rules
        .filter(({ constraint }) => (constraint.dams ?? [constraint.dam]).includes(dam))
        .filter((rule) => steps.some((record) => misses(rule, record)))
        .map(({ constraint }) => constraint.name),
  };
}
