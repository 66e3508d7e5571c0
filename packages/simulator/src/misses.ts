import type { Problem, StepRecord } from "@headrace/core";
import { idleStep, startingState } from "@headrace/core/tables";
import type { Estimate } from "./moments";
import type { Year } from "./year";

/** Over the years in which a constraint is missed. */
export interface Misses {
  years: number;
  /** The year's deepest miss, in hm3. */
  depth: Estimate & { max: number };
  /** The number of instants at which the level is missed. */
  length: Estimate & { max: number };
}

/** How badly a year missed a constraint. */
export interface Miss {
  /** The deepest, in hm3. */
  depth: number;
  /** In instants. */
  length: number;
}

/** The miss of a year before its first step. */
export function openingMiss(problem: Problem, index: number): Miss {
  const { automaton, dam, instants } = problem.constraints[index];
  const seen = idleStep(0, problem.dams[dam].storage.initial);
  const depth = instants[0] > 0 ? 0 : Math.max(0, automaton.miss?.(automaton.initial, seen) ?? 0);
  return { depth, length: depth > 0 ? 1 : 0 };
}

/** By how much a step misses a constraint whose automaton was in `state`. */
export function stepMiss(problem: Problem, index: number, state: unknown, { step, dams }: StepRecord): number {
  const { automaton, dam, instants } = problem.constraints[index];
  return step < instants[instants.length - 1] ? (automaton.miss?.(state, dams[dam]) ?? 0) : 0;
}

export function addMiss(miss: Miss, depth: number): void {
  if (depth <= 0) return;
  miss.depth = Math.max(miss.depth, depth);
  miss.length++;
}

/** Undefined if the year held the constraint, or the constraint does not measure its misses. */
export function missOf(problem: Problem, index: number, { held, steps }: Year): Miss | undefined {
  const constraint = problem.constraints[index];
  const { automaton, dam, instants } = constraint;
  if (held[index] || !automaton.miss) return undefined;
  const miss = openingMiss(problem, index);
  let state = startingState(constraint, problem);
  for (let step = 0; step < instants[instants.length - 1]; step++) {
    addMiss(miss, stepMiss(problem, index, state, steps[step]));
    state = automaton.next(state, steps[step].dams[dam]);
  }
  return miss;
}
