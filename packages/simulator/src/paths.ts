// On the grid, years keep coming to the same states. So each step from a state is played once, and after that a year is
// a walk through a few compact tables. Steps with the same volumes are counted, and tallied together at the end.

import { isOnGrid, latticeOf, type Policy, type Problem, type StepRecord } from "@headrace/core";
import { minimumRises } from "./minimum-storage";
import { addMiss, type missOf, openingMiss, stepMiss } from "./misses";
import { outcomeCounts, type Scenario } from "./scenarios";
import type { Tally } from "./tally";
import { rulesOf, type State } from "./year";

/** Steps that the tables have room for, at 20 bytes each and a record for each that is played. */
const MOST_STEPS = 500_000;

/** Within a step: the state that it leads to, which volumes and misses it has, and its gain. */
const NEXT = 0;
const KIND = 1;
const GAIN = 1;

/** Whether there are many more years than steps that a year can take at one instant. */
export function yearsMeet(problem: Problem, scenarios: number): boolean {
  // The states of a lost year no longer hold the number by which its later misses are measured.
  if (problem.constraints.some(({ linear }) => linear?.remember)) return false;
  const states = problem.dams.reduce((all, dam) => all * latticeOf(dam, problem.grid).size, 1);
  return scenarios > 5 * states * Math.max(...outcomeCounts(problem)) && !problem.endless && isOnGrid(problem);
}

export interface Walker {
  /** Adds a year to the tally, all but its volumes. It gives false, and adds nothing, once the tables are full. */
  walk(scenario: Scenario, tally: Tally): boolean;
  /** Adds the volumes of the years walked since the last call. */
  flush(tally: Tally): void;
}

export function createWalker(policy: Policy): Walker {
  const { problem } = policy;
  const rules = rulesOf(policy);
  const widths = [...outcomeCounts(problem), 1];
  const shortages =
    problem.links !== undefined ||
    problem.dams.some((dam) => minimumRises(dam) || dam.release.min.some((least) => least > 0));
  // A state is known by the first of its steps, and a step by that plus its outcome. One not yet played leads to 0.
  // A step's three numbers lie side by side, so that taking it waits on memory once.
  const links = new Int32Array(4 * MOST_STEPS);
  const amounts = new Float64Array(links.buffer);
  const visits = new Int32Array(MOST_STEPS);
  const states: State[] = [];
  const stateAt = new Map<number, State>();
  const known = new Map<string, number>();
  const kinds: StepRecord[] = [];
  const kindAt = new Map<string, number>();
  /** By constraint and kind. */
  const depths = problem.constraints.map((): number[] => []);
  const openings = problem.constraints.map((_, index) => openingMiss(problem, index));
  const path = new Int32Array(problem.steps);
  const gains = new Float64Array(problem.steps + 1);
  const records = new Array<StepRecord>(problem.steps);
  let used = 1;

  function place(state: State, instant: number): number {
    const key = `${instant} ${state.storage} ${JSON.stringify([state.memory, state.states])}`;
    const found = known.get(key);
    if (found !== undefined || used + widths[instant] > MOST_STEPS) return found ?? 0;
    known.set(key, used);
    stateAt.set(used, state);
    // A last state has no steps, and its one entry holds what ends the year.
    if (instant === problem.steps) links[4 * used + KIND] = states.push(state) - 1;
    used += widths[instant];
    return used - widths[instant];
  }

  function explore(from: number, at: number, step: number, scenario: Scenario): number {
    const state = stateAt.get(from) as State;
    const { record, next } = rules.play(state, step, scenario);
    const misses = state.states.map((each, index) => stepMiss(problem, index, each, record));
    const key = `${step} ${misses} ${record.dams.map(({ before, inflow, storage, release, spill, shortage, energy, gates }) => `${before} ${inflow} ${storage} ${release} ${spill} ${shortage} ${energy} ${gates}`)} ${record.links?.map(({ flow }) => flow)}`;
    if (!kindAt.has(key)) {
      kindAt.set(key, kinds.push(record) - 1);
      for (const [index, miss] of misses.entries()) depths[index].push(miss);
    }
    links[4 * at + KIND] = kindAt.get(key) as number;
    amounts[2 * at + GAIN] = record.gain;
    links[4 * at + NEXT] = place(next, step + 1);
    if (step === problem.steps - 1) amounts[2 * links[4 * at + NEXT] + GAIN] = rules.finalValue(next, scenario);
    return links[4 * at + NEXT];
  }

  const missOnPath: typeof missOf = ({ constraints }, index, { held }) => {
    if (held[index] || !constraints[index].automaton.miss) return undefined;
    const miss = { ...openings[index] };
    for (let step = 0; step < path.length; step++) addMiss(miss, depths[index][path[step]]);
    return miss;
  };

  const starts = rules.starts.map((state) => place(state, 0));
  return {
    walk(scenario, tally) {
      const outcomes = scenario.outcomes as number[];
      let state = starts[rules.pickMember(scenario.draw)];
      for (let step = 0; step < path.length && state > 0; step++) {
        const at = state + outcomes[step];
        state = links[4 * at + NEXT] || explore(state, at, step, scenario);
        path[step] = links[4 * at + KIND];
        gains[step] = amounts[2 * at + GAIN];
      }
      if (state === 0) return false;
      const year = rules.close(states[links[4 * state + KIND]], records, gains, amounts[2 * state + GAIN]);
      for (let step = 0; step < path.length; step++) {
        visits[path[step]]++;
        // Only shortages are read from the steps, and they depend on the volumes alone.
        if (shortages) records[step] = kinds[path[step]];
      }
      tally.addYear(year, missOnPath);
      return true;
    },
    flush(tally) {
      for (const [kind, record] of kinds.entries()) if (visits[kind] > 0) tally.addVolumes(record, visits[kind]);
      visits.fill(0, 0, kinds.length);
    },
  };
}
