import type { Problem } from "@headrace/core";
import { type Estimate, Moments } from "./moments";
import type { Year } from "./year";

/** Over the years in which a constraint is missed. */
export interface Misses {
  years: number;
  /** The year's deepest miss, in hm3. */
  depth: Estimate & { max: number };
  /** The number of instants at which the level is missed. */
  length: Estimate & { max: number };
}

export interface MissTally {
  add(year: Year): void;
  /** Undefined if no year missed, or the constraint does not measure its misses. */
  result(): Misses | undefined;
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
  const opening = instants[0] === 0 ? [{ instant: 0, storage, before: storage, release: 0, spill: 0 }] : [];
  let state = automaton.initial;
  let [depth, length] = [0, 0];
  for (const seen of [...opening, ...steps.slice(0, instants.at(-1)).map(({ dams }) => dams[dam])]) {
    const miss = automaton.miss(state, seen);
    depth = Math.max(depth, miss);
    if (miss > 0) length++;
    state = automaton.next(state, seen);
  }
  return { depth, length };
}

export function missTally(problem: Problem, index: number): MissTally {
  const [depths, lengths] = [new Moments(), new Moments()];
  let [deepest, longest] = [0, 0];
  return {
    add(year) {
      const miss = missOf(problem, index, year);
      if (!miss) return;
      const { depth, length } = miss;
      depths.add(depth);
      lengths.add(length);
      [deepest, longest] = [Math.max(deepest, depth), Math.max(longest, length)];
    },
    result: () =>
      depths.count === 0
        ? undefined
        : {
            years: depths.count,
            depth: { ...depths.estimate, max: deepest },
            length: { ...lengths.estimate, max: longest },
          },
  };
}
