import { type Problem, type StepRecord, seenBy } from "@headrace/core";
import { idleStep } from "@headrace/core/tables";
import { gauged, readingsOf } from "./gauge";
import type { Estimate } from "./moments";
import type { Year } from "./year";

/** Over the years in which a constraint is missed. */
export interface Misses {
  years: number;
  /** The year's deepest miss, in hm3 unless the constraint has a `missUnit`. */
  depth: Estimate & { max: number };
  /** The number of instants at which the level is missed. */
  length: Estimate & { max: number };
}

/** How badly a year missed a constraint. */
export interface Miss {
  /** The deepest. */
  depth: number;
  /** In instants. */
  length: number;
}

/** The miss of a year before its first step. */
export function openingMiss(problem: Problem, index: number): Miss {
  const constraint = gauged(problem, problem.constraints[index]);
  const { automaton, instants } = constraint;
  if (instants[0] > 0) return { depth: 0, length: 0 };
  const still = problem.dams.map(({ storage }) => idleStep(0, storage.initial));
  const depth = Math.max(0, automaton.miss?.(automaton.initial, seenBy(constraint, still)) ?? 0);
  return { depth, length: depth > 0 ? 1 : 0 };
}

/** By how much a step misses a constraint whose automaton was in `state`. Linear limits must remember no number. */
export function stepMiss(problem: Problem, index: number, state: unknown, { step, dams }: StepRecord): number {
  const constraint = gauged(problem, problem.constraints[index]);
  const { automaton, instants, linear } = constraint;
  if (step >= instants[instants.length - 1]) return 0;
  return automaton.miss?.(linear ? automaton.initial : state, seenBy(constraint, dams)) ?? 0;
}

export function addMiss(miss: Miss, depth: number): void {
  if (depth <= 0) return;
  miss.depth = Math.max(miss.depth, depth);
  miss.length++;
}

/** Undefined if the year held the constraint, or the constraint does not measure its misses. */
export function missOf(problem: Problem, index: number, { held, steps }: Year): Miss | undefined {
  if (held[index] || !problem.constraints[index].automaton.miss) return undefined;
  const miss = openingMiss(problem, index);
  for (const reading of readingsOf(problem, index, steps)) addMiss(miss, reading.miss);
  return miss;
}
