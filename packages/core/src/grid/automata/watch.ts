import type { Problem } from "../../contracts/problem";
import { HeadraceError } from "../../errors";
import { keyOf, lastInstant } from "../../model/constraint";
import { isRatio, weightOf } from "../../model/criterion";
import type { Step } from "../../model/state";
import { formatNumber } from "../../wording";
import { type AutomatonTable, endures, HELD, MISSED, type Observer, type Reads, tabulate } from "./tabulate";

const SETTLED = -1;
export const MOST_TRANSITIONS = 5e7;

/** All that the year so far means to the constraints and the criterion. Settled constraints leave no trace. */
export interface Standing {
  /** Each automaton's state index, or SETTLED. */
  parts: readonly number[];
  /** The share that counts of each step's gain, and last of the final value. */
  shares: readonly number[];
  /** The constraints missed so far, where the criterion tells them apart; else none. */
  lost: readonly number[];
  /** What the year weighs in the criterion's mean, if nothing more is missed. */
  weight: number;
  /** Every verdict is known. */
  settled: boolean;
  /** No gain counts, past or future. */
  forfeit: boolean;
  /** The gain so far matters to what comes: a verdict can take it away, or the criterion scores the year's total. */
  atStake: boolean;
  /** Where one dam's tables keep regimes apart; else 0. */
  regime: number;
  /** Names the standing in a policy file, whatever the order of the tables. */
  label: string;
}

/** What a step's misses come to, under the rules that are hard or have a cost. */
export interface Toll {
  /** The fines, before discounting. They count in the step's gain. */
  cost: number;
  /** The sum of the misses of hard rules. Only the decisions for which it is least are allowed. */
  hardMiss: number;
}

const FREE: Toll = { cost: 0, hardMiss: 0 };

/** A way from one standing to the next. Constraints are indices into the problem's. */
export interface Edge extends Toll {
  to: number;
  held: readonly number[];
  missed: readonly number[];
  /** The share kept of the gain counted so far, this step's included. */
  keep: number;
}

/** The product of one dam's automata, with only the standings that can occur at each instant. */
export interface Watch {
  standings: Standing[][];
  /** Leads to the only standing of instant 0. */
  start: Edge;
  /** By step. */
  edges: Edge[][];
  /** edgeOf[step][standing][observation] indexes `edges[step]`. */
  edgeOf: Int32Array[][];
  reads: Reads[];
  /** One for each of a standing's parts. */
  tables: readonly AutomatonTable[];
  /** The edge, without a toll, on which the automata come to these codes; undefined if no standing has them. */
  edgeTo(step: number, standing: number, codes: readonly number[]): Edge | undefined;
  /** By step, whether a rule that is hard or has a cost is judged in it. */
  tolled: boolean[];
  /** The true toll of any observation. */
  toll(step: number, standing: number, observation: Step): Toll;
  /** The edge for any observation, with its true toll, or undefined if it leads to a state that the tables lack. */
  follow(step: number, standing: number, observation: Step): Edge | undefined;
}

/** By constraint, whether it held in a year that has lost these. */
export const verdictsOf = ({ constraints }: Problem, lost: readonly number[]): boolean[] =>
  constraints.map((_, index) => !lost.includes(index));

/** It watches the rules of `dam` alone, or else those over the sum of `dams`. */
export function createWatch(problem: Problem, dam: number, observe: Observer, dams?: readonly number[]): Watch {
  const indices = problem.constraints.flatMap((constraint, index) =>
    constraint.dam === dam && constraint.dams?.join() === dams?.join() ? [index] : [],
  );
  const counts: number[] = [];
  const { tables, reads } = tabulate(
    problem,
    dam,
    indices.map((index) => problem.constraints[index]),
    (step, detail) => {
      const observations = observe(step, detail);
      counts[step] = observations.length;
      return observations;
    },
  );
  const { criterion } = problem;
  const stakes = tables.map(({ constraint }) => criterion.onMiss(constraint));
  const [scored, weighed] = [criterion.score !== undefined, isRatio(criterion)];
  const standings: Standing[][] = Array.from({ length: problem.steps + 1 }, () => []);
  const labelled = standings.map(() => new Map<string, number>());

  /** Once the tables are complete, an edge to a standing that they lack leads to -1. */
  let complete = false;

  function cross(from: Standing, codes: readonly number[], instant: number, { cost, hardMiss } = FREE): Edge {
    const newly = (verdict: number): number[] =>
      codes.flatMap((code, part) => (code === verdict && from.parts[part] !== SETTLED ? [part] : []));
    const missed = newly(MISSED);
    let { shares } = from;
    let keep = 1;
    for (const part of missed) {
      const { earlier, later } = stakes[part];
      const last = lastInstant(tables[part].constraint);
      keep *= earlier;
      shares = shares.map((share, step) => share * (step < last ? earlier : later));
    }
    const allLost =
      scored || weighed ? [...from.lost, ...missed.map((part) => indices[part])].sort((a, b) => a - b) : [];
    const weight =
      weighed && missed.length > 0 && from.weight > 0 ? weightOf(criterion, verdictsOf(problem, allLost)) : from.weight;
    // Without a score the objective is linear in the gains, so a weight is one more share of them.
    if (weight < from.weight && (!scored || weight === 0)) {
      keep *= weight / from.weight;
      shares = shares.map((share) => (share * weight) / from.weight);
    }
    const lost = weight > 0 ? allLost : [];
    const ahead = shares.slice(instant);
    const parts = codes.map((code) => Math.max(code, SETTLED));
    const threatened = parts.some((code, part) => code !== SETTLED && (weighed || stakes[part].earlier !== 1));
    const forfeit = from.forfeit || (scored ? weight === 0 : keep === 0 && ahead.every((share) => share === 0));
    const states = parts.map((code, part) => (code === SETTLED ? [] : [tables[part].states[instant][code]]));
    const counting = forfeit ? 0 : ahead.every((share) => share === 1) ? 1 : ahead;
    const label = JSON.stringify(lost.length > 0 ? [states, counting, lost] : [states, counting]);
    let to = labelled[instant].get(label);
    if (to === undefined && complete) to = -1;
    if (to === undefined) {
      const settled = parts.every((code) => code === SETTLED);
      to =
        standings[instant].push({
          parts,
          shares,
          lost,
          weight,
          settled,
          forfeit,
          atStake: (scored || threatened) && !forfeit,
          regime: 0,
          label,
        }) - 1;
      labelled[instant].set(label, to);
    }
    const held = newly(HELD).map((part) => indices[part]);
    return { to, held, missed: missed.map((part) => indices[part]), keep, cost, hardMiss };
  }

  const shares = new Array<number>(problem.steps + 1).fill(1);
  const unstarted: Standing = {
    parts: tables.map(() => 0),
    shares,
    lost: [],
    weight: 1,
    settled: false,
    forfeit: false,
    atStake: false,
    regime: 0,
    label: "",
  };
  const start = cross(
    unstarted,
    tables.map((table) => table.start),
    0,
  );
  const edges: Edge[][] = [];
  const edgeOf: Int32Array[][] = [];
  const byCodes: Map<string, number>[][] = [];
  let transitions = 0;
  for (let step = 0; step < problem.steps; step++) {
    transitions += standings[step].length * counts[step];
    if (transitions > MOST_TRANSITIONS) throw tooManyStandings(tables, standings[step].length, step);
    edges[step] = [];
    byCodes[step] = standings[step].map(() => new Map());
    edgeOf[step] = standings[step].map((from, standing) =>
      numberEdges(tables, step, from, counts[step], byCodes[step][standing], (codes, toll) => {
        return edges[step].push(cross(from, codes, step + 1, toll)) - 1;
      }),
    );
  }

  complete = true;

  const crossed = edges.map((): Map<number, Edge>[] => []);

  function edgeTo(step: number, standing: number, codes: readonly number[]): Edge | undefined {
    let key = 0;
    for (let part = 0; part < codes.length; part++)
      key = key * ((tables[part].states[step + 1]?.length ?? 0) - MISSED) + codes[part] - MISSED;
    crossed[step][standing] ??= new Map();
    let edge = crossed[step][standing].get(key);
    if (!edge) {
      edge = cross(standings[step][standing], codes, step + 1);
      if (Number.isSafeInteger(key)) crossed[step][standing].set(key, edge);
    }
    return edge.to < 0 ? undefined : edge;
  }

  const tolled = edges.map((_, step) => tables.some(({ misses }) => misses[step] !== undefined));

  function toll(step: number, standing: number, observation: Step): Toll {
    if (!tolled[step]) return FREE;
    const { parts } = standings[step][standing];
    return tollOf(tables, (part) => {
      const { constraint, states } = tables[part];
      return parts[part] === SETTLED ? 0 : (constraint.automaton.miss?.(states[step][parts[part]], observation) ?? 0);
    });
  }

  function follow(step: number, standing: number, observation: Step): Edge | undefined {
    const codes = standings[step][standing].parts.map((state, part) => {
      if (state === SETTLED) return SETTLED;
      const { constraint, states, codes } = tables[part];
      return codes[step + 1].get(keyOf(constraint.automaton.next(states[step][state], observation)));
    });
    const edge = byCodes[step][standing].get(codes.join());
    if (edge === undefined) return undefined;
    return tolled[step] ? { ...edges[step][edge], ...toll(step, standing, observation) } : edges[step][edge];
  }

  return { standings, start, edges, edgeOf, reads, tables, edgeTo, tolled, toll, follow };
}

export function tollOf(tables: readonly AutomatonTable[], missOf: (part: number) => number): Toll {
  let [cost, hardMiss] = [0, 0];
  for (let part = 0; part < tables.length; part++) {
    const { constraint } = tables[part];
    if (!endures(constraint)) continue;
    if (constraint.hard) hardMiss += missOf(part);
    else cost += (constraint.cost ?? 0) * missOf(part);
  }
  return { cost, hardMiss };
}

/** Gives each observation the number of its edge, making one for each new combination of codes and toll. */
function numberEdges(
  tables: readonly AutomatonTable[],
  step: number,
  from: Standing,
  count: number,
  known: Map<string, number>,
  add: (codes: number[], toll: Toll) => number,
): Int32Array {
  const rows = from.parts.map((state, part) => (state === SETTLED ? undefined : tables[part].next[step][state]));
  const misses = from.parts.map((state, part) => tables[part].misses[step]?.[state]);
  const open = [...rows, ...misses].filter((row) => row !== undefined);
  const tolled = misses.some((row) => row !== undefined);
  const numbers = new Int32Array(count);
  let edge = -1;
  for (let index = 0; index < count; index++) {
    let changed = index === 0;
    for (let part = 0; part < open.length && !changed; part++) changed = open[part][index] !== open[part][index - 1];
    if (changed) {
      const codes = rows.map((row) => (row ? row[index] : SETTLED));
      const toll = tolled ? tollOf(tables, (part) => misses[part]?.[index] ?? 0) : FREE;
      const where = codes.join();
      const key = tolled ? `${where};${toll.cost};${toll.hardMiss}` : where;
      edge = known.get(key) ?? add(codes, toll);
      known.set(key, edge).set(where, edge);
    }
    numbers[index] = edge;
  }
  return numbers;
}

function tooManyStandings(tables: readonly AutomatonTable[], count: number, instant: number): HeadraceError {
  const each = tables.flatMap(({ constraint, states }) =>
    states[instant]?.length > 1 ? [`"${constraint.name}" has ${formatNumber(states[instant].length)}`] : [],
  );
  const message = `The constraints have ${formatNumber(count)} combined states at instant ${instant}, too many to tabulate${each.length > 0 ? `: ${each.join(", ")}` : ""}. Make \`grid\` coarser, or let fewer seasons overlap.`;
  return new HeadraceError("too-large", [{ path: ["grid"], message }]);
}

/** The multipliers of the constraints that an edge makes sure to hold. */
export function rewardOf(multipliers: readonly number[], { held }: Edge): number {
  let reward = 0;
  for (let index = 0; index < held.length; index++) reward += multipliers[held[index]];
  return reward;
}

/** Whether taking an edge earns, costs and forbids nothing. */
export const isIdle = ({ held, cost, hardMiss }: Edge): boolean => held.length === 0 && cost === 0 && hardMiss === 0;
