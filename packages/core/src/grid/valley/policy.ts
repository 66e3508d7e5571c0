import type { Policy } from "../../contracts/policy";
import type { Situation, StepRecord } from "../../model/state";
import { overRegimes, regimeCount } from "../../model/uncertainty";
import { cleanStandings } from "../automata/stored";
import { rewardOf } from "../automata/watch";
import { axesAt, type Factor, largestOf, readFactors } from "./factor";
import { ROUNDING } from "./gates";
import { type Involvement, involvements } from "./involvement";
import type { ValleyModel } from "./model";
import { createRecovery, type Effort } from "./recover";

export type { Factor };

export interface ValleyMemory {
  /** By dam. */
  readonly standings: readonly number[];
  /** The state of the information. */
  readonly state: number;
}

/** A valley's value as a sum of tables, and how hard to search it. */
export interface ValleyRule extends Effort {
  multipliers: readonly number[];
  /** factors[instant][state * regimes + regime of the step before]; every entry has the same members. */
  factors: readonly (readonly (readonly Factor[])[])[];
  /** Left out, the information has one state. */
  information?: {
    next(step: number, state: number, inflow: readonly number[], price: number): number;
    /** By instant, the state that water values are given for. */
    typical: readonly number[];
  };
}

/** The policy that maximises each step's gain plus the factors, on true volumes. It never loses or makes water. */
export function createValleyPolicy(model: ValleyModel, rule: ValleyRule): Policy<ValleyMemory> {
  const { problem, dams } = model;
  const { factors, multipliers, information } = rule;
  const recover = createRecovery(
    model,
    multipliers,
    Math.max(...factors[0][0].map(({ members }) => members.length)),
    rule,
    problem.dams.some(({ gates }) => gates) ? ROUNDING * largestOf(factors[0][0]) : 0,
  );
  const involved: Involvement[][][] = factors.map(() => []);
  const watched = [...new Set(problem.constraints.map(({ dam }) => dam))];
  const regimes = regimeCount(problem);
  const unwatched = dams.map(() => 0);

  const axes = factors.map((_, instant) => axesAt(model, instant));
  const clean = factors.map((_, instant) => dams.map(({ watch }) => cleanStandings(watch.standings[instant])[0]));
  const places = new Float64Array(dams.length);

  function read(
    instant: number,
    state: number,
    regime: number,
    standings: readonly number[],
    storage: readonly number[],
  ): number {
    for (let dam = 0; dam < dams.length; dam++) {
      places[dam] = standings[dam] * dams[dam].lattice.size + dams[dam].positionAt(instant, storage[dam]);
    }
    return readFactors(factors[instant][state * regimes + regime], axes[instant], places);
  }

  function advance(memory: ValleyMemory, record: StepRecord): { memory: ValleyMemory; reward: number } {
    const { step } = record;
    let { standings } = memory;
    let reward = 0;
    for (const dam of watched) {
      const edge = dams[dam].edgeFor(step, standings[dam], record.dams[dam]);
      reward += rewardOf(multipliers, edge);
      if (edge.to !== standings[dam]) standings = standings.with(dam, edge.to);
    }
    const state = stateAfter(memory, step, () => ({
      inflow: record.dams.map(({ inflow }) => inflow),
      price: record.price,
    }));
    return { memory: standings === memory.standings && state === memory.state ? memory : { standings, state }, reward };
  }

  function stateAfter({ state }: ValleyMemory, step: number, seen: () => Pick<Situation, "inflow" | "price">): number {
    if (!information || factors[step + 1].length === regimes) return 0;
    const { inflow, price } = seen();
    return information.next(step, state, inflow, price);
  }

  return {
    problem,
    start: (instant) =>
      factors[instant].length === regimes && dams.every(({ watch }) => watch.standings[instant].length === 1)
        ? { standings: unwatched, state: 0 }
        : undefined,
    decide(memory, situation) {
      const instant = situation.step + 1;
      const state = stateAfter(memory, situation.step, () => situation) * regimes + (situation.regime ?? 0);
      involved[instant][state] ??= involvements(model, factors[instant][state], axes[instant]);
      return recover(situation, memory.standings, involved[instant][state]);
    },
    remember: (memory, record) => advance(memory, record).memory,
    outlook(before, record) {
      const { memory, reward } = advance(before, record);
      return (
        record.gain +
        reward +
        read(
          record.step + 1,
          memory.state,
          record.regime ?? 0,
          memory.standings,
          record.dams.map(({ storage }) => storage),
        )
      );
    },
    worth(instant, storage, known) {
      const state = information?.typical[instant] ?? 0;
      if (regimes === 1) return read(instant, state, 0, clean[instant], storage);
      return overRegimes(problem, instant, known, (regime) => read(instant, state, regime, clean[instant], storage));
    },
  };
}
