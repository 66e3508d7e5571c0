// Every rule is judged by an automaton. That of linear limits is derived here, and a plugin's own is extended, so that both
// can count their misses, and go on after one where the rule is hard or has a cost.
import type { Automaton, Constraint } from "../model/constraint";
import type { Limit, LinearRule, Weighing } from "../model/limit";
import type { Step } from "../model/state";
import { tidy } from "../model/volume";

/** A limit is met within this share of it, or of 1 if that is more. */
const SLACK = 1e-9;

const LOST = "lost";

/** How a study asks for a rule to be judged. */
export interface Terms {
  instants: ReadonlySet<number>;
  /** Misses that do not count. */
  tolerated: number;
  /** It is hard or has a cost, so each step is judged even in a year that has missed it. */
  enduring: boolean;
}

/** A rule step by step, apart from its verdict. */
interface Watcher {
  initial: unknown;
  /** By how much the step misses, and the state to go on from. */
  see(state: unknown, step: Step): [miss: number, next: unknown];
}

/** The state of a year that has missed, and is still judged. A year with no miss has the rule's own state, and a lost one is `LOST`. */
type Marked = { missed: number; state: unknown };

const isMarked = (state: unknown): state is Marked => typeof state === "object" && state !== null && "missed" in state;

function counting(watcher: Watcher, { tolerated, enduring }: Terms, levels?: readonly number[]): Automaton {
  const missedIn = (state: unknown): number => (isMarked(state) ? state.missed : 0);
  const own = (state: unknown): unknown => (isMarked(state) ? state.state : state);
  return {
    initial: watcher.initial,
    levels,
    next(state, step) {
      if (state === LOST) return LOST;
      const [miss, next] = watcher.see(own(state), step);
      const missed = Math.min(tolerated + 1, missedIn(state) + Number(miss > 0));
      if (missed > tolerated && !enduring) return LOST;
      return missed > 0 ? { missed, state: next } : next;
    },
    holds: (state) => state !== LOST && missedIn(state) <= tolerated,
    miss(state, step) {
      if (enduring && missedIn(state) < tolerated) return 0;
      return watcher.see(state === LOST ? watcher.initial : own(state), step)[0];
    },
  };
}

type Compiled = [field: keyof Step, weight: number][];

const compile = ({ remembered: _, ...fields }: Weighing): Compiled =>
  (Object.entries(fields) as Compiled).filter(([, weight]) => weight !== 0);

function weigh(fields: Compiled, step: Step): number {
  let sum = 0;
  for (let index = 0; index < fields.length; index++) sum += fields[index][1] * step[fields[index][0]];
  return sum;
}

function beyond(sum: number, { min = -Infinity, max = Infinity }: Limit): number {
  const [miss, limit] = sum < min ? [min - sum, min] : [sum - max, max];
  return miss > SLACK * Math.max(1, Math.abs(limit)) ? tidy(miss) : 0;
}

/** Its state is the number that it remembers, or null. */
export function automatonOf(rule: LinearRule, terms: Terms): Automaton {
  const last = Math.max(...terms.instants);
  const steps = Array.from({ length: last + 1 }, (_, instant) => {
    const kept = instant < last ? rule.remember?.(instant) : undefined;
    const limits = terms.instants.has(instant) ? rule.limits(instant) : [];
    return {
      limits: limits.map((limit) => ({ limit, fields: compile(limit.of) })),
      kept: kept && { fields: compile(kept), factor: kept.remembered ?? 0 },
    };
  });
  const levels = steps.flatMap(({ limits }) =>
    limits.flatMap(({ limit, fields }) =>
      fields.length === 1 && fields[0][0] === "storage" && !limit.of.remembered
        ? [limit.min, limit.max].flatMap((end) => (end === undefined ? [] : [end / fields[0][1]]))
        : [],
    ),
  );
  const watcher: Watcher = {
    initial: null,
    see(state, step) {
      const { limits = [], kept = undefined } = steps[step.instant] ?? {};
      const number = state as number | null;
      let miss = 0;
      for (const { limit, fields } of limits) {
        const factor = limit.of.remembered ?? 0;
        if (factor !== 0 && number === null && !rule.cumulative) continue;
        miss = Math.max(miss, beyond(weigh(fields, step) + factor * (number ?? 0), limit));
      }
      return [miss, kept ? tidy(weigh(kept.fields, step) + kept.factor * (number ?? 0)) + 0 : null];
    },
  };
  return counting(watcher, terms, levels.length > 0 ? [...new Set(levels)] : undefined);
}

/** The number that the automaton of linear limits remembers in a state, if any. */
export function rememberedIn(state: unknown): number | undefined {
  const own = isMarked(state) ? state.state : state;
  return typeof own === "number" ? own : undefined;
}

/**
 * A plugin's own automaton under the study's terms. One that only says whether it holds misses by one unit in a step that
 * turns its verdict, and in its last step if it does not hold then. After a miss it starts afresh from that step.
 */
export function underTerms(automaton: Automaton, terms: Terms): Automaton {
  if (terms.tolerated === 0 && !terms.enduring) return automaton;
  const last = Math.max(...terms.instants);
  const watcher: Watcher = {
    initial: { own: automaton.initial },
    see(wrapped, step) {
      const { own: state } = wrapped as { own: unknown };
      const next = automaton.next(state, step);
      const turned = !automaton.holds(next) && (step.instant === last || automaton.holds(state));
      const miss = automaton.miss?.(state, step) || Number(turned);
      if (step.instant >= last) return [miss, { own: null }];
      if (!turned) return [miss, { own: next }];
      const afresh = automaton.next(automaton.initial, step);
      return [miss, { own: automaton.holds(afresh) ? afresh : state }];
    },
  };
  const counted = counting(watcher, terms, automaton.levels);
  return { ...counted, miss: (state, step) => (step.instant > last ? 0 : (counted.miss?.(state, step) ?? 0)) };
}

const SUMMED = [
  "before",
  "inflow",
  "arrivals",
  "evaporation",
  "release",
  "spill",
  "shortage",
  "storage",
  "energy",
] as const;

/** The step that a constraint watches, from those of all dams. For several dams, each field is their sum. */
export function seenBy({ dam, dams }: Pick<Constraint, "dam" | "dams">, steps: readonly Step[]): Step {
  if (!dams) return steps[dam];
  const sums = SUMMED.map((field) => [field, tidy(dams.reduce((sum, each) => sum + steps[each][field], 0))]);
  return { instant: steps[dam].instant, ...Object.fromEntries(sums) };
}
