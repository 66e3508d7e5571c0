// What a plugin's `create` returns is wrapped, so that each of its answers is checked.
import type { Automaton, Plugin, Step } from "@headrace/core";
import { blame, failure, guarded } from "./blame";
import { checkedOnSteps, checkedPure } from "./purity";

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
    const where =
      typeof first === "number"
        ? `for ${first}${plugin.kind === "criterion" ? "" : " hm3"}`
        : `at instant ${(first as Step).instant}`;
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
  const holds = checkedPure(plugin, (state: unknown, _: undefined) => {
    const verdict = guarded(plugin, () => automaton.holds(state));
    if (typeof verdict !== "boolean") throw blame(plugin, `gave ${verdict} as a verdict, rather than true or false`);
    return verdict;
  });
  const checked: Automaton = {
    initial: automaton.initial,
    levels: automaton.levels,
    next: checkedOnSteps(plugin, (state, step) => {
      let next: unknown;
      try {
        next = automaton.next(state, step);
      } catch (error) {
        throw failure(plugin, error, ` in \`next\` at instant ${step.instant}`);
      }
      if (next === undefined || Number.isNaN(next))
        throw blame(plugin, `gave the state ${next} at instant ${step.instant}`);
      return next;
    }),
    holds: (state) => holds(state, undefined),
  };
  if (automaton.miss) {
    checked.miss = checkedOnSteps(plugin, (state, step) => {
      let miss: number;
      try {
        miss = automaton.miss?.(state, step) as number;
      } catch (error) {
        throw failure(plugin, error, ` in \`miss\` at instant ${step.instant}`);
      }
      if (!(miss >= 0 && miss < Infinity)) throw blame(plugin, `gave a miss of ${miss} hm3 at instant ${step.instant}`);
      return miss;
    });
  }
  return checked;
}
