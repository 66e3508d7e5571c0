// Plugins are other people's code: whatever goes wrong in one is reported under its name.
import {
  type Automaton,
  HeadraceError,
  type Observation,
  type Path,
  type Plugin,
  type PluginContext,
} from "@headrace/core";
import { refuseAt } from "../faults";

export function blame({ kind, name }: Plugin, what: string, cause?: unknown): HeadraceError {
  return new HeadraceError(
    "plugin",
    `The ${kind} plugin "${name}" ${what}. Check its options, or report this to its author.`,
    { cause },
  );
}

export function failure(plugin: Plugin, error: unknown, where = ""): unknown {
  if (error instanceof HeadraceError) return error;
  return blame(plugin, `failed${where}: ${error instanceof Error ? error.message : String(error)}`, error);
}

export function guarded<Value>(plugin: Plugin, run: () => Value): Value {
  try {
    return run();
  } catch (error) {
    throw failure(plugin, error);
  }
}

export function contextAt(path: Path): PluginContext {
  return { refuse: (option, message) => refuseAt([...path, ...[option].flat()], message) };
}

/** A step is passed on untouched, since solvers watch which of its fields are read. */
export function finiteOnly(
  plugin: Plugin,
  compute: (first: never, second: never) => number,
  least = -1e60,
): (first: unknown, second?: unknown) => number {
  if (typeof compute !== "function") throw blame(plugin, "must return a function from `create`");
  return (first, second) => {
    let value: number;
    try {
      value = compute(first as never, second as never);
    } catch (error) {
      throw failure(plugin, error);
    }
    if (typeof value === "number" && value >= least && value < 1e60) return value;
    const where = typeof first === "number" ? `for ${first} hm3` : `at instant ${(first as Observation).instant}`;
    throw blame(plugin, `gave ${value} ${where}`);
  };
}

export function guardedAutomaton(plugin: Plugin, automaton: Automaton): Automaton {
  if (
    typeof automaton?.next !== "function" ||
    typeof automaton.holds !== "function" ||
    automaton.initial === undefined
  ) {
    throw blame(plugin, "must return `initial`, `next` and `holds` from `create`");
  }
  const checked: Automaton = {
    initial: automaton.initial,
    levels: automaton.levels,
    next(state, step) {
      let next: unknown;
      try {
        next = automaton.next(state, step);
      } catch (error) {
        throw failure(plugin, error, ` in \`next\` at instant ${step.instant}`);
      }
      if (next === undefined || Number.isNaN(next))
        throw blame(plugin, `gave the state ${next} at instant ${step.instant}`);
      return next;
    },
    holds(state) {
      const verdict = guarded(plugin, () => automaton.holds(state));
      if (typeof verdict !== "boolean") throw blame(plugin, `gave ${verdict} as a verdict, rather than true or false`);
      return verdict;
    },
  };
  if (automaton.miss) {
    checked.miss = (state, step) => {
      let miss: number;
      try {
        miss = automaton.miss?.(state, step) as number;
      } catch (error) {
        throw failure(plugin, error, ` in \`miss\` at instant ${step.instant}`);
      }
      if (!(miss >= 0 && miss < Infinity)) throw blame(plugin, `gave a miss of ${miss} hm3 at instant ${step.instant}`);
      return miss;
    };
  }
  return checked;
}
