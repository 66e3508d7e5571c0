import type { Problem } from "../../contracts/problem";
import { HeadraceError } from "../../errors";
import { type Constraint, lastInstant } from "../../model/constraint";
import type { Observation } from "../../model/state";
import { startingState } from "../../step/opening";
import { formatNumber } from "../../wording";

/** In place of a state's index: the verdict is certain, whatever happens next. */
export const HELD = -1;
export const MISSED = -2;

const MOST_STATES = 5000;

/** One automaton as tables, by instant. */
export interface AutomatonTable {
  constraint: Constraint;
  states: unknown[][];
  /** A state's index, HELD or MISSED, by `keyOf` the state. */
  codes: Map<unknown, number>[];
  /** next[step][state][observation] is the code at the step's end. */
  next: Int32Array[][];
  start: number;
}

/** The fields beyond `instant` and `storage` that the automata looked at in a step. */
export interface Reads {
  spill: boolean;
  /** `before` or `release`. */
  flows: boolean;
}

/** Every way in which a step can end. `before` and `release` need be right only if `withFlows`. */
export type Observer = (step: number, withFlows: boolean) => readonly Observation[];

export function keyOf(state: unknown): unknown {
  return typeof state === "object" || typeof state === "string" ? JSON.stringify(state) : state;
}

function isJson(value: unknown): boolean {
  if (typeof value !== "object")
    return (
      ["boolean", "string", "undefined"].includes(typeof value) || (typeof value === "number" && !Number.isNaN(value))
    );
  return (
    value === null ||
    ((Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) && Object.values(value).every(isJson))
  );
}

const misbehaving = ({ name, use = name }: Constraint, what: string): HeadraceError =>
  new HeadraceError("plugin", `The constraint "${name}"${use === name ? "" : `, of the plugin "${use}",`} ${what}.`);

/** Extends a table by one step. Getters tell what the automaton reads: a pure function depends on nothing else. */
function extend(table: AutomatonTable, step: number, observations: readonly Observation[], reads: Reads): void {
  const { constraint } = table;
  const { automaton } = constraint;
  let seen = observations[0];
  const probe: Observation = {
    instant: step + 1,
    get storage() {
      return seen.storage;
    },
    get spill() {
      reads.spill = true;
      return seen.spill;
    },
    get before() {
      reads.flows = true;
      return seen.before;
    },
    get release() {
      reads.flows = true;
      return seen.release;
    },
  };
  const states: unknown[] = [];
  const codes = new Map<unknown, number>();
  table.next[step] = table.states[step].map((state) => {
    const next = new Int32Array(observations.length);
    const before = keyOf(state);
    for (let index = 0; index < next.length; index++) {
      seen = observations[index];
      const reached = automaton.next(state, probe);
      const key = keyOf(reached);
      let code = codes.get(key);
      if (code === undefined) {
        if (!isJson(reached))
          throw misbehaving(constraint, "has a state that is not JSON. Use numbers, text, lists and plain objects");
        code = states.push(reached) - 1;
        codes.set(key, code);
        if (code >= MOST_STATES) {
          throw misbehaving(
            constraint,
            `has over ${formatNumber(MOST_STATES)} states at instant ${step + 1}. Make \`grid\` coarser, or have its plugin cap what it counts`,
          );
        }
      }
      next[index] = code;
    }
    if (keyOf(state) !== before)
      throw misbehaving(constraint, "changes the state that `next` is given. Return a new one");
    return next;
  });
  table.states[step + 1] = states;
  table.codes[step + 1] = codes;
}

/** Replaces each state whose verdict is certain by that verdict, from the last instant backwards. */
function settle(table: AutomatonTable): void {
  const last = lastInstant(table.constraint);
  let fates: number[] = table.states[last].map((state) => (table.constraint.automaton.holds(state) ? HELD : MISSED));
  for (let instant = last; ; instant--) {
    const later = fates;
    for (const [key, code] of table.codes[instant]) table.codes[instant].set(key, later[code]);
    if (instant === 0) break;
    fates = table.next[instant - 1].map((next, state) => {
      let certain = true;
      for (let index = 0; index < next.length; index++) {
        next[index] = later[next[index]];
        certain &&= next[index] < 0 && next[index] === next[0];
      }
      return certain ? next[0] : state;
    });
  }
  table.start = fates[0];
}

/** Runs the constraints' automata, which all watch one dam, over everything that it can do. */
export function tabulate(
  problem: Problem,
  constraints: readonly Constraint[],
  observe: Observer,
): { tables: AutomatonTable[]; reads: Reads[] } {
  const tables = constraints.map((constraint): AutomatonTable => {
    const state = startingState(constraint, problem);
    return { constraint, states: [[state]], codes: [new Map([[keyOf(state), 0]])], next: [], start: 0 };
  });
  const reads: Reads[] = [];
  for (let step = 0; step < problem.steps; step++) {
    reads[step] = { spill: false, flows: false };
    for (const withFlows of [false, true]) {
      const observations = observe(step, withFlows);
      for (const table of tables) {
        if (step < lastInstant(table.constraint)) extend(table, step, observations, reads[step]);
      }
      if (!reads[step].flows) break;
    }
  }
  tables.forEach(settle);
  return { tables, reads };
}
