import type { Policy } from "../../contracts/policy";
import type { Situation, StepRecord } from "../../model/state";
import { overRegimes, regimeCount } from "../../model/uncertainty";
import { cleanStandings } from "../automata/stored";
import { endures } from "../automata/tabulate";
import type { Track } from "../automata/tracker";
import { type Edge, rewardOf, type Watch } from "../automata/watch";
import { isMemoryless } from "../lake/tolls";
import { axesAt, type Factor, largestOf, readFactors } from "./factor";
import { ROUNDING } from "./gates";
import { type Involvement, involvements } from "./involvement";
import type { Joint } from "./joint";
import { type Judge, judgesOf } from "./judge";
import type { ValleyModel } from "./model";
import { payoffsOf } from "./payoffs";
import { createRecovery, type Effort } from "./recover";

export type { Factor };

export interface ValleyMemory {
  /** By dam. */
  readonly standings: readonly number[];
  /** The state of the information, or the standing of the rules over several dams. */
  readonly state: number;
  /** By dam, what its rules truly remember, where a standing may not tell. */
  readonly tracks?: readonly (Track | undefined)[];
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
  const { problem, dams, joint } = model;
  const { factors, multipliers, information } = rule;
  const payoffs = problem.outcomes.map((_, step) => payoffsOf(model, step, { gain: 1, multipliers }));
  const recover = createRecovery(
    model,
    payoffs,
    Math.max(...factors[0][0].map(({ members }) => members.length)),
    rule,
    problem.dams.some(({ gates }) => gates) ? ROUNDING * largestOf(factors[0][0]) : 0,
  );
  const involved: Involvement[][][] = factors.map(() => []);
  const watched = [...new Set(problem.constraints.flatMap(({ dam, dams }) => (dams ? [] : [dam])))];
  const judges = dams.map((tables) => judgesOf(problem, tables));
  const judgeOf = ({ standings, tracks }: ValleyMemory, step: number, dam: number): Judge =>
    judges[dam](step, standings[dam], tracks?.[dam]);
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
    let { standings, tracks } = memory;
    let reward = 0;
    // A record that a referee has charged has its fines in its gain already.
    const paid = (edge: Edge): number => (record.fines ? rewardOf(multipliers, edge) : payoffs[step].worth(edge));
    for (const dam of watched) {
      const { edge, track } = judgeOf(memory, step, dam).pass(record.dams[dam]);
      if (track) tracks = (tracks ?? dams.map(() => undefined)).with(dam, track);
      reward += paid(edge);
      if (edge.to !== standings[dam]) standings = standings.with(dam, edge.to);
    }
    let state = stateAfter(memory, step, () => ({
      inflow: record.dams.map(({ inflow }) => inflow),
      price: record.price,
    }));
    if (joint?.active[step]) {
      const edge = joint.edgeFor(
        step,
        memory.state,
        record.dams.map(({ storage }) => storage),
      );
      reward += paid(edge);
      state = edge.to;
    }
    if (tracks) return { memory: { standings, state, tracks }, reward };
    return { memory: standings === memory.standings && state === memory.state ? memory : { standings, state }, reward };
  }

  function stateAfter({ state }: ValleyMemory, step: number, seen: () => Pick<Situation, "inflow" | "price">): number {
    if (!information || factors[step + 1].length === regimes) return 0;
    const { inflow, price } = seen();
    return information.next(step, state, inflow, price);
  }

  // Whether such a rule has been missed changes no decision.
  const idle = (problem.whole ?? problem).constraints.flatMap((each) =>
    endures(each) && isMemoryless(each) ? [each.name] : [],
  );
  const watches = [...dams.map(({ watch }) => watch), ...(joint?.watches ?? [])];
  const needsNoPast = ({ standings, tables }: Watch, instant: number): boolean =>
    standings[instant].every(({ parts }) =>
      parts.every(
        (code, part) => code === standings[instant][0].parts[part] || idle.includes(tables[part].constraint.name),
      ),
    );

  /** Which table a step ends in depends on all its dams, so the value is read whole. */
  function jointly({ edgeFor }: Joint, { step, regime = 0 }: Situation, standing: number): Involvement[] {
    const whole: Involvement["whole"] = (at, storages) => {
      const edge = edgeFor(step, standing, storages);
      return readFactors(factors[step + 1][edge.to * regimes + regime], axes[step + 1], at) + payoffs[step].rank(edge);
    };
    return dams.map(() => ({ closing: [], open: [], varies: false, whole }));
  }

  return {
    problem,
    start: (instant) =>
      (joint || factors[instant].length === regimes) && watches.every((watch) => needsNoPast(watch, instant))
        ? { standings: unwatched, state: 0 }
        : undefined,
    decide(memory, situation) {
      const present = dams.map((_, dam) => judgeOf(memory, situation.step, dam));
      if (joint?.active[situation.step]) return recover(situation, present, jointly(joint, situation, memory.state));
      const instant = situation.step + 1;
      const state = stateAfter(memory, situation.step, () => situation) * regimes + (situation.regime ?? 0);
      involved[instant][state] ??= involvements(model, factors[instant][state], axes[instant]);
      return recover(situation, present, involved[instant][state]);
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
      const state = information?.typical[instant] ?? joint?.clean(instant) ?? 0;
      if (regimes === 1) return read(instant, state, 0, clean[instant], storage);
      return overRegimes(problem, instant, known, (regime) => read(instant, state, regime, clean[instant], storage));
    },
  };
}
