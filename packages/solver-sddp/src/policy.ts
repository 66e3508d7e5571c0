import { idleStep, type Orders, type Policy, type Problem, type Situation, volumesAfter } from "@headrace/core";
import { Greedy } from "./greedy";
import { loadHighs } from "./lp/load";
import { type PackedPlan, unpack } from "./plan";
import { chargeTerm } from "./terms";

/**
 * A policy that is charged for missed levels may give them up, and follow the `free` plan that has no charges. It does so
 * while they are lost, and where that plan is worth over `patience` more.
 */
export type SddpData = PackedPlan & { free?: PackedPlan; patience?: number };

/** What a measurement needs beyond a policy. */
export interface Inside {
  policy: Policy<0>;
  /** The plan without charges. */
  uncharged: Greedy;
  /** The most that giving up would have gained in a decision since the last call. */
  temptation(): number;
  work(): number;
}

/** Whether every charged level that is still ahead is missed at this very instant. */
function isLost({ constraints }: Problem, charges: readonly number[], { step, storage }: Situation): boolean {
  return constraints.every(
    ({ instants, automaton, dam }, index) =>
      charges[index] === 0 ||
      instants[instants.length - 1] <= step ||
      (instants.includes(step) && !automaton.holds(automaton.next(automaton.initial, idleStep(step, storage[dam])))),
  );
}

/** It remembers nothing. With `tempting`, it weighs giving up even if its patience has no end. */
export function openPolicy(problem: Problem, data: SddpData, tempting = false): Inside {
  const { dams, constraints, discounts } = problem;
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

  const worth: Greedy["worth"] = (...given) => charged.worth(...given);

  const policy: Policy<0> = {
    problem,
    gridless: true,
    async prepare() {
      await loadHighs();
      for (const { programmes } of [charged, uncharged]) programmes.clear();
    },
    start: () => 0,
    remember: () => 0,
    decide: (_, situation) => decide(situation),
    worth,
    outlook(_, record) {
      const { step, regime = 0, gain, dams: played } = record;
      const charges = constraints.map((constraint, index) =>
        constraint.instants.includes(step + 1)
          ? chargeTerm(dams[constraint.dam], constraint, step + 1, steering.charges[index]).at(
              played[constraint.dam].storage,
            )
          : 0,
      );
      const later = worth(step + 1, volumesAfter(record), regime);
      return charges.reduce((sum, charge) => sum + (discounts?.[step] ?? 1) * charge, gain + later);
    },
  };
  return {
    policy,
    uncharged,
    temptation() {
      const most = temptation;
      temptation = 0;
      return most;
    },
    work: () => [...new Set([charged, uncharged])].reduce((sum, { programmes }) => sum + programmes.work, 0),
  };
}
