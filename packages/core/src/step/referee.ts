import { lastInstant } from "../model/constraint";
import { weightOf } from "../model/criterion";
import { discountAt, type Model } from "../model/model";
import type { StepRecord } from "../model/state";
import { startingState } from "./opening";
import { seenBy } from "./rules";

/** Judges years on their true volumes, whatever a policy believes. States follow the problem's constraints. */
export interface Referee {
  readonly start: readonly unknown[];
  /** The states after a step; the same list if none changed. Past its last instant, a state is the verdict. */
  next(states: readonly unknown[], record: StepRecord): readonly unknown[];
  /** The step, with what its misses cost taken off its gain; the same record if no rule has a cost. `states` are those before it. */
  charge(states: readonly unknown[], record: StepRecord): StepRecord;
  /** The part of a year's gains that the criterion counts. `gains` has one entry a step, then the final value. */
  counted(gains: ArrayLike<number>, held: readonly boolean[]): number;
  /** What the criterion makes of a year in which that much counts. */
  score(counted: number, held: readonly boolean[]): number;
  /** How much the year weighs in the criterion's mean, from 0 to 1. */
  weight(held: readonly boolean[]): number;
}

export function createReferee(problem: Model): Referee {
  const { constraints, criterion } = problem;
  const lasts = constraints.map(lastInstant);
  const fined = constraints.some(({ cost }) => cost);
  const stakes = constraints.map((constraint) => criterion.onMiss(constraint));
  return {
    start: constraints.map((constraint, index) => {
      const state = startingState(constraint, problem);
      return lasts[index] === 0 ? constraint.automaton.holds(state) : state;
    }),
    next(states, { step, dams }) {
      let changed: unknown[] | undefined;
      for (let index = 0; index < constraints.length; index++) {
        if (step >= lasts[index]) continue;
        const { automaton } = constraints[index];
        const state = automaton.next(states[index], seenBy(constraints[index], dams));
        const next = step + 1 === lasts[index] ? automaton.holds(state) : state;
        if (next === states[index]) continue;
        changed ??= [...states];
        changed[index] = next;
      }
      return changed ?? states;
    },
    charge(states, record) {
      if (!fined) return record;
      const fines = constraints.map((constraint, index) => {
        const { cost, automaton } = constraint;
        if (!cost || record.step >= lasts[index]) return 0;
        return (
          discountAt(problem, record.step) *
          cost *
          (automaton.miss?.(states[index], seenBy(constraint, record.dams)) ?? 0)
        );
      });
      return { ...record, fines, gain: fines.reduce((gain, fine) => gain - fine, record.gain) };
    },
    counted(gains, held) {
      let total = 0;
      for (let step = 0; step < gains.length; step++) {
        let gain = gains[step];
        for (let index = 0; index < held.length; index++) {
          if (!held[index]) gain *= step < lasts[index] ? stakes[index].earlier : stakes[index].later;
        }
        total += gain;
      }
      return total;
    },
    score: (counted, held) => criterion.score?.(counted, held) ?? counted,
    weight: (held) => weightOf(criterion, held),
  };
}
