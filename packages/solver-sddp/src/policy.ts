import { idleStep, type Orders, type Policy, type Problem, type Situation, type StepRecord } from "@headrace/core";
import { Greedy } from "./greedy";
import { loadHighs } from "./lp/load";
import { initialStorage } from "./outcomes";
import { type PackedPlan, unpack } from "./plan";
import { registersAfter, rulesOf, stateAfter, tallied } from "./rules";
import { chargeTerm, watchesLevels } from "./terms";

/**
 * A policy that is charged for missed levels may give them up, and follow the `free` plan that has no charges. It does so
 * while they are lost, and where that plan is worth over `patience` more.
 */
export type SddpData = PackedPlan & {
  free?: PackedPlan;
  patience?: number;
  /** By instant, the usual values of the rules' registers, at which water values are given. */
  registers?: number[][];
};

/** What a measurement needs beyond a policy. */
export interface Inside {
  /** It remembers the rules' registers. */
  policy: Policy<readonly number[]>;
  /** Its decision in a situation whose `storage` is the whole state. */
  decide(situation: Situation): Orders;
  stateOf(volumes: readonly number[], registers: readonly number[]): readonly number[];
  /** The plan without charges. */
  uncharged: Greedy;
  /** The most that giving up would have gained in a decision since the last call. */
  temptation(): number;
  work(): number;
}

/** Whether every charged level that is still ahead is missed at this very instant. */
function isLost({ constraints }: Problem, charges: readonly number[], { step, storage }: Situation): boolean {
  return constraints.every((constraint, index) => {
    const { instants, automaton, dam } = constraint;
    if (charges[index] === 0 || instants[instants.length - 1] <= step) return true;
    return (
      watchesLevels(constraint) &&
      instants.includes(step) &&
      !automaton.holds(automaton.next(automaton.initial, idleStep(step, storage[dam])))
    );
  });
}

/** What a step's misses take off the outlook, beyond any fines that are in its gain already. */
function chargesOf(problem: Problem, charges: readonly number[], state: readonly number[], record: StepRecord): number {
  const { step, dams, fines } = record;
  const each = problem.constraints.map((constraint, index) => {
    const rule = rulesOf(problem).find((other) => other.index === index);
    if (!rule)
      return constraint.instants.includes(step + 1)
        ? -chargeTerm(problem.dams[constraint.dam], constraint, step + 1, charges[index]).at(
            dams[constraint.dam].storage,
          )
        : 0;
    const misses = rule.steps[step].checks.flatMap(({ min = -Infinity, max = Infinity, ...tally }) => {
      const value = tallied(tally, rule, state, record);
      return [min - value, value - max];
    });
    return Math.max(0, ...misses) * (charges[index] + (fines ? 0 : (constraint.cost ?? 0)));
  });
  return (problem.discounts?.[step] ?? 1) * each.reduce((sum, charge) => sum + charge, 0);
}

/** With `tempting`, it weighs giving up even if its patience has no end. */
export function openPolicy(problem: Problem, data: SddpData, tempting = false): Inside {
  const { steering } = data;
  const charged = new Greedy(problem, unpack(problem, data));
  const uncharged = data.free ? new Greedy(problem, unpack(problem, data.free)) : charged;
  let temptation = 0;

  function decide(situation: Situation): Orders {
    if (uncharged === charged || isLost(problem, steering.charges, situation)) return uncharged.decide(situation);
    if (data.patience === undefined && !tempting) return charged.decide(situation);
    const [kept, free] = [charged.solve(situation), uncharged.solve(situation)];
    temptation = Math.max(temptation, free.value - kept.value);
    return free.value - kept.value > (data.patience ?? Infinity)
      ? uncharged.decideAsSolved(situation)
      : charged.decideAsSolved(situation);
  }

  const [start, first] = [initialStorage(problem), rulesOf(problem).flatMap(({ initial }) => initial)];
  const volumeCount = start.length - first.length;
  const stateOf: Inside["stateOf"] = (volumes, registers) =>
    first.length === 0
      ? volumes
      : start.map((_, entry) => (entry < volumeCount ? (volumes[entry] ?? 0) : registers[entry - volumeCount]));
  /** Whether the registers at an instant do not depend on the year so far. */
  const isFresh = (instant: number): boolean =>
    rulesOf(problem).every(({ steps }) =>
      steps[instant - 1].sets.every(({ fields, entries }) => fields.length + entries.length === 0),
    );

  const policy: Inside["policy"] = {
    problem,
    gridless: true,
    async prepare() {
      await loadHighs();
      for (const { programmes } of [charged, uncharged]) programmes.clear();
    },
    start: (instant) =>
      instant <= (problem.firstStep ?? 0) ? first : isFresh(instant) ? first.map(() => 0) : undefined,
    remember: (registers, record) =>
      first.length === 0 ? registers : registersAfter(problem, stateOf([], registers), record),
    decide: (registers, situation) =>
      decide(first.length === 0 ? situation : { ...situation, storage: stateOf(situation.storage, registers) }),
    worth: (instant, storage, regime) =>
      charged.worth(instant, stateOf(storage, data.registers?.[instant] ?? first), regime),
    outlook(registers, record) {
      const state = stateOf([], registers);
      const later = charged.worth(record.step + 1, stateAfter(problem, state, record), record.regime ?? 0);
      return record.gain - chargesOf(problem, steering.charges, state, record) + later;
    },
  };
  return {
    policy,
    decide,
    stateOf,
    uncharged,
    temptation() {
      const most = temptation;
      temptation = 0;
      return most;
    },
    work: () => [...new Set([charged, uncharged])].reduce((sum, { programmes }) => sum + programmes.work, 0),
  };
}
