import type { Problem } from "../../contracts/problem";
import { HeadraceError } from "../../errors";
import { type Constraint, keyOf, lastInstant } from "../../model/constraint";
import type { Step } from "../../model/state";
import { FIELD } from "../../step/lazy-step";
import { startingState } from "../../step/opening";
import { createSpy, type Spy } from "../../step/spy";
import { formatNumber } from "../../wording";
import { detailFor, ENDING } from "../detail";
import { isOnGrid } from "../lattice";
import { roundedTo } from "./numbers";
import { rememberingRules } from "./remembering";

/** In place of a state's index: the verdict is certain, whatever happens next. */
export const HELD = -1;
export const MISSED = -2;

export const MOST_STATES = 5000;

/** Off the grid, the sums of uneven limits multiply a total's states. From this many, they are rounded if that halves them. */
const MANY_STATES = 200;

/** One automaton as tables, by instant. */
export interface AutomatonTable {
  constraint: Constraint;
  states: unknown[][];
  /** A state's index, HELD or MISSED, by `keyOf` the state. */
  codes: Map<unknown, number>[];
  /** next[step][state][observation] is the code at the step's end. */
  next: Int32Array[][];
  /** misses[step][state][observation], for a rule that is hard or has a cost; else empty. */
  misses: Float64Array[][];
  start: number;
}

/** It is hard or has a cost, so it is judged in every step, even in a year whose verdict is known. */
export const endures = ({ hard, cost }: Constraint): boolean => Boolean(hard || cost);

/** What the automata looked at in a step. */
export interface Reads {
  spill: boolean;
  /** Any field that the end of a step does not show, such as `before`, `inflow` or `release`. */
  flows: boolean;
  /** The fields that had to be right for them, as a set of bits. */
  detail: number;
}

/** Every way in which a step can end. Only the fields in `detail`, and those of its end, need be right. */
export type Observer = (step: number, detail: number) => readonly Step[];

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

export function tooManyStates(
  { grid, constraints }: Problem,
  constraint: Constraint,
  states: number,
  instant: number,
): HeadraceError {
  const message =
    `The rule "${constraint.name}" has about ${formatNumber(states)} states at instant ${instant} on a grid of ${grid} hm3, ` +
    "too many to tabulate. Make `grid` coarser, or shorten the rule's season" +
    (constraint.linear ? ", or set `solver.use: sddp`, which needs no grid." : ".");
  return new HeadraceError("too-large", [{ path: ["constraints", constraints.indexOf(constraint)], message }]);
}

/** Merges the states at the end of a step that round to the same one. */
function thin(table: AutomatonTable, step: number, grid: number): void {
  const all = table.states[step + 1];
  if (all.length < MANY_STATES) return;
  const states: unknown[] = [];
  const codes = new Map<unknown, number>();
  const merged = all.map((state) => {
    const rounded = roundedTo(grid, state);
    const code = codes.get(keyOf(rounded)) ?? states.push(rounded) - 1;
    codes.set(keyOf(rounded), code);
    return code;
  });
  if (2 * states.length > all.length) return;
  for (const next of table.next[step])
    for (let index = 0; index < next.length; index++) next[index] = merged[next[index]];
  table.states[step + 1] = states;
  table.codes[step + 1] = codes;
}

/** Extends a table by one step. It gives up as soon as the automaton has read a field that is not among those `right`. */
function extend(table: AutomatonTable, step: number, observations: readonly Step[], spy: Spy, right: number): void {
  const { constraint } = table;
  const { automaton } = constraint;
  const states: unknown[] = [];
  const codes = new Map<unknown, number>();
  if (endures(constraint)) table.misses[step] = table.states[step].map(() => new Float64Array(observations.length));
  table.next[step] = table.states[step].map((state, from) => {
    const next = new Int32Array(observations.length);
    const misses = table.misses[step]?.[from];
    const before = keyOf(state);
    for (let index = 0; index < next.length; index++) {
      spy.source = observations[index];
      const reached = automaton.next(state, spy.step);
      if (misses) misses[index] = automaton.miss?.(state, spy.step) ?? 0;
      if (spy.fields & ~right) break;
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
      let certain = !endures(table.constraint);
      for (let index = 0; index < next.length; index++) {
        next[index] = later[next[index]];
        certain &&= next[index] < 0 && next[index] === next[0];
      }
      return certain ? next[0] : state;
    });
  }
  table.start = fates[0];
}

/** Extends every table by one step, in more and more detail until the automata read nothing that is not right. */
function extendAll(
  problem: Problem,
  dam: number,
  tables: readonly AutomatonTable[],
  step: number,
  observe: Observer,
): Reads {
  const open = tables.filter(({ constraint }) => step < lastInstant(constraint));
  for (let detail = 0, read = 0; ; detail = detailFor(problem, dam, step, read)) {
    const observations = observe(step, detail);
    if (open.length === 0) return { spill: false, flows: false, detail };
    const isRight = (field: number): boolean => (detailFor(problem, dam, step, field) & ~(detail | ENDING)) === 0;
    const right = Object.values(FIELD).reduce((all: number, field) => (isRight(field) ? all | field : all), 0);
    const spy = createSpy(observations[0]);
    try {
      for (const table of open) extend(table, step, observations, spy, right);
    } catch (error) {
      // A plugin is not to blame for what it made of a field that was not right.
      if ((spy.fields & ~right) === 0) throw error;
    }
    read |= spy.fields;
    if ((spy.fields & ~right) === 0)
      return { spill: (read & FIELD.spill) !== 0, flows: (detail & ~ENDING) !== 0, detail };
  }
}

/** Runs the constraints' automata, which all watch one dam, over everything that it can do. */
export function tabulate(
  problem: Problem,
  dam: number,
  constraints: readonly Constraint[],
  observe: Observer,
): { tables: AutomatonTable[]; reads: Reads[] } {
  const tables = constraints.map((constraint): AutomatonTable => {
    const state = startingState(constraint, problem);
    return { constraint, states: [[state]], codes: [new Map([[keyOf(state), 0]])], next: [], misses: [], start: 0 };
  });
  const remembering = isOnGrid(problem) || problem.whole || problem.everyState ? [] : rememberingRules(problem);
  const reads = problem.outcomes.map((_, step) => {
    const read = extendAll(problem, dam, tables, step, observe);
    for (const table of tables)
      if (remembering.includes(table.constraint) && step + 1 < lastInstant(table.constraint))
        thin(table, step, problem.grid);
    return read;
  });
  tables.forEach(settle);
  return { tables, reads };
}
