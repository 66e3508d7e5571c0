// Finds the first instant by which constraints are out of reach, and the fewest of them that are to blame.
import type { Problem } from "../contracts/problem";
import { type Constraint, lastInstant } from "../model/constraint";

/** Sets that are tried in search of a smaller one, after one is found from which no rule can be spared. */
const MOST_SETS = 30;

/** Gives undefined where it cannot tell. */
export type Reaches = (problem: Problem) => Promise<boolean | undefined>;

export interface Conflict {
  instant: number;
  /** Indices of the problem's constraints. */
  members: number[];
  /** Without any one of them, the rest were shown to be within reach until then. */
  minimal: boolean;
}

/** A constraint that holds until something breaks it can be judged early. Any other is judged at its end alone. */
function judgedBy(constraint: Constraint, instant: number): Constraint[] {
  if (lastInstant(constraint) <= instant) return [constraint];
  const { automaton, linear } = constraint;
  const instants = constraint.instants.filter((each) => each <= instant);
  if (instants.length === 0 || !automaton.holds(automaton.initial)) return [];
  const last = instants[instants.length - 1];
  const shorter = linear && {
    ...linear,
    limits: (each: number) => (each <= last ? linear.limits(each) : []),
    remember: linear.remember && ((each: number) => (each < last ? linear.remember?.(each) : undefined)),
  };
  return [{ ...constraint, instants, linear: shorter }];
}

function* subsets(items: readonly number[], size: number): Generator<number[]> {
  if (size === 0) yield [];
  for (const [place, item] of size > 0 ? items.entries() : [])
    for (const rest of subsets(items.slice(place + 1), size - 1)) yield [item, ...rest];
}

export async function firstConflict(problem: Problem, reaches: Reaches): Promise<Conflict | undefined> {
  // A rule with a cost forbids nothing.
  const all = [...problem.constraints.keys()].filter((index) => problem.constraints[index].cost === undefined);
  const answers = new Map<string, boolean | undefined>();
  async function reachedBy(instant: number, members: readonly number[]): Promise<boolean | undefined> {
    const constraints = members.flatMap((index) => judgedBy(problem.constraints[index], instant));
    if (constraints.length === 0) return true;
    const key = `${instant} ${members}`;
    if (!answers.has(key)) answers.set(key, await reaches({ ...problem, constraints }));
    return answers.get(key);
  }

  const instants = [...new Set(all.flatMap((index) => problem.constraints[index].instants))]
    .filter((each) => !problem.firstStep || each > problem.firstStep)
    .sort((a, b) => a - b);
  let [low, high] = [-1, instants.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    const reached = await reachedBy(instants[middle], all);
    if (reached === undefined) return undefined;
    if (reached) low = middle;
    else high = middle;
  }
  if (high === instants.length) return undefined;

  const instant = instants[high];
  const judged = all.filter((index) => judgedBy(problem.constraints[index], instant).length > 0);
  let [members, minimal] = [judged, true];
  for (const spared of judged) {
    const rest = members.filter((each) => each !== spared);
    const reached = await reachedBy(instant, rest);
    if (reached === false) members = rest;
    minimal &&= reached !== undefined;
  }
  let left = MOST_SETS;
  for (let size = 1; size < members.length; size++) {
    for (const set of subsets(judged, size)) {
      if (set.every((index) => members.includes(index))) continue;
      if (left-- === 0) return { instant, members, minimal };
      if ((await reachedBy(instant, set)) === false) return { instant, members: set, minimal };
    }
  }
  return { instant, members, minimal };
}
