// Finds the rules that remember a flow, such as the last release or a running total, and counts their states.
import type { Problem } from "../../contracts/problem";
import { type Constraint, keyOf, lastInstant } from "../../model/constraint";
import type { Step } from "../../model/state";
import { tidy } from "../../model/volume";
import { lonePlayer } from "../../step/alone";
import { settingsOf } from "../../step/balance";
import { startingState } from "../../step/opening";
import { numbersIn, roundedTo } from "./numbers";

/** Shares of the largest release, which no grid holds. */
const SHARES = [0.0113, 0.0127, 0.31, 0.33, 0.71, 0.73].map((share) => share * Math.SQRT2 ** 0.1);
const FOLLOWED = 6;

/** The steps of a full lake that passes on each of these inflows. */
function passing(problem: Problem, dam: number): (step: number, inflows: readonly number[]) => Step[] {
  const settings = settingsOf(problem, problem.dams[dam]);
  return (step, inflows) => {
    const play = lonePlayer(settings[step]);
    return inflows.map((inflow) => play(settings[step].capacity, inflow, 0, inflow, 0));
  };
}

function probe(problem: Problem, constraint: Constraint): boolean {
  const { automaton, linear, dam } = constraint;
  const steps = Array.from({ length: lastInstant(constraint) - 1 }, (_, step) => step);
  if (linear) return steps.some((step) => linear.remember?.(step + 1) !== undefined);
  const stepsOf = passing(problem, dam);
  let states = [startingState(constraint, problem)];
  for (const step of steps) {
    const most = Math.min(problem.dams[dam].release.max[step], 1e6);
    const reached = new Map<unknown, unknown>();
    for (const state of states) {
      const near = numbersIn(state).flatMap((value) => (value > 0 && value <= most ? [value, value * 0.9999] : []));
      const next = stepsOf(step, [...SHARES.map((share) => share * most), ...near]).map((seen) =>
        automaton.next(state, seen),
      );
      const uneven = next.filter((each) => !numbersIn(each).every(Number.isInteger));
      if (new Set(uneven.map(keyOf)).size >= Math.min(3, 1 + (near.length || 2) / 2)) return true;
      for (const each of next) reached.set(keyOf(each), each);
    }
    states = [...reached.values()].slice(0, FOLLOWED);
  }
  return false;
}

const known = new WeakMap<Constraint, boolean>();

/** The constraints whose state holds a flow as it is. Where steps are halved, they are those of the whole steps. */
export function rememberingRules(given: Problem): Constraint[] {
  const problem = given.whole ?? given;
  return problem.constraints.filter((constraint) => {
    if (!known.has(constraint)) known.set(constraint, lastInstant(constraint) > 1 && probe(problem, constraint));
    return known.get(constraint);
  });
}

/** Yields about how many states a rule has on the grid at each instant from 0, while they matter. */
export function* stateCounts(problem: Problem, constraint: Constraint): Generator<number> {
  const { grid, dams, outcomes } = problem;
  const { automaton, dam } = constraint;
  const stepsOf = passing(problem, dam);
  let states = [startingState(constraint, problem)];
  for (let step = 0; step < lastInstant(constraint); step++) {
    yield states.length;
    const most = outcomes[step]
      .flatMap(({ inflows }) => inflows)
      .reduce(
        (top, { volumes }) => Math.max(top, volumes[dam]),
        Math.min(dams[dam].release.max[step], dams[dam].storage.max[step]),
      );
    const seen = stepsOf(
      step,
      Array.from({ length: Math.ceil(most / grid) + 1 }, (_, row) => tidy(row * grid)),
    );
    const reached = new Map<unknown, unknown>();
    for (const state of states) {
      for (const each of seen) {
        const next = automaton.next(state, each);
        reached.set(keyOf(next), next);
      }
    }
    const rounded = [...reached.values()].map((state) => roundedTo(grid, state));
    states = [...new Map(rounded.map((state) => [keyOf(state), state])).values()];
  }
}
