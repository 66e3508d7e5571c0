import { createRiver, idleStep, type Policy, type Problem, regimeChances, type Situation } from "@headrace/core";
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
  const { dams, constraints, steps, endless, discounts } = problem;
  const plan = unpack(problem, data);
  const { cuts, steering } = plan;
  const charged = new Greedy(problem, plan);
  const uncharged = data.free ? new Greedy(problem, unpack(problem, data.free)) : charged;
  const river = createRiver(problem);
  let temptation = 0;

  function decide(situation: Situation): number[] {
    if (uncharged === charged || isLost(problem, steering.charges, situation)) return uncharged.decide(situation);
    if (data.patience === undefined && !tempting) return charged.decide(situation);
    const [kept, free] = [charged.solve(situation), uncharged.solve(situation)];
    temptation = Math.max(temptation, free.value - kept.value);
    return free.value - kept.value > (data.patience ?? Infinity)
      ? uncharged.decide(situation, free)
      : charged.decide(situation, kept);
  }

  function worth(instant: number, storage: readonly number[], regime?: number): number {
    if (instant === steps && !endless) return river.finalValue(storage);
    const [planes, factor] = instant === steps ? [cuts[0], discounts?.[steps] ?? 1] : [cuts[instant], 1];
    if (regime !== undefined) return factor * planes[regime].at(storage);
    return regimeChances(problem, instant).reduce(
      (sum, chance, each) => sum + chance * factor * planes[each].at(storage),
      0,
    );
  }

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
    outlook(_, { step, regime = 0, gain, dams: played }) {
      const charges = constraints.map((constraint, index) =>
        constraint.instants.includes(step + 1)
          ? chargeTerm(dams[constraint.dam], constraint, step + 1, steering.charges[index]).at(
              played[constraint.dam].storage,
            )
          : 0,
      );
      const later = worth(
        step + 1,
        played.map(({ storage }) => storage),
        regime,
      );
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
