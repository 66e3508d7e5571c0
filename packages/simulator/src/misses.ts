import type { Problem } from "@headrace/core";
import { idleStep } from "@headrace/core/tables";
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

/** Undefined if the year held the constraint, or the constraint does not measure its misses. */
export function missOf(problem: Problem, index: number, { held, steps }: Year): Miss | undefined {
  const { automaton, dam, instants } = problem.constraints[index];
  if (held[index] || !automaton.miss) return undefined;
  const { initial: storage } = problem.dams[dam].storage;
  let state = automaton.initial;
  let [depth, length] = [0, 0];
  for (let instant = Math.min(1, instants[0]); instant <= instants[instants.length - 1]; instant++) {
    const seen = instant > 0 ? steps[instant - 1].dams[dam] : idleStep(0, storage);
    const miss = automaton.miss(state, seen);
    depth = Math.max(depth, miss);
    if (miss > 0) length++;
    state = automaton.next(state, seen);
  }
  return { depth, length };
}
