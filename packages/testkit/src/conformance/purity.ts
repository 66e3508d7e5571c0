// Each probe asks the same questions of two instances of a plugin, the second time backwards: an answer that depends on
// chance, on the clock or on earlier calls then differs.

import type { Automaton, Dam, InformationPlugin, Options, Problem, Step, StepRecord } from "@headrace/core";
import { stillAt } from "../history";
import { Breach, under } from "./rules";

/** Of those that an automaton reaches at an instant, the states that are followed further. */
const MOST_STATES = 8;

const text = (value: unknown): string => JSON.stringify(value);

export function checkRepeatable<Made, Question>(
  [first, second]: readonly Made[],
  method: string,
  questions: readonly Question[],
  ask: (made: Made, question: Question) => unknown,
): void {
  const answer = (made: Made, question: Question): string => under("results", () => text(ask(made, question)));
  const answers = questions.map((question) => answer(first, question));
  for (const made of [second, first]) {
    for (let index = questions.length - 1; index >= 0; index--) {
      const again = answer(made, questions[index]);
      if (again === answers[index]) continue;
      throw new Breach("pure", `${method} gave ${answers[index]} and then ${again} for ${text(questions[index])}.`);
    }
  }
}

/** Every half hm3, since a simulation runs on true volumes. */
export function storagesOf({ storage }: Dam): number[] {
  const [floor, capacity] = [Math.min(...storage.min), Math.max(...storage.max)];
  return Array.from({ length: 2 * (capacity - floor) + 1 }, (_, index) => floor + index / 2);
}

/** Steps that a dam can take up to an instant. */
export function stepsOf(dam: Dam, instant: number): Step[] {
  const [floor, capacity, most] = [dam.storage.min, dam.storage.max, dam.release.max].map((all) => all[instant - 1]);
  return storagesOf(dam).flatMap((before) =>
    [before, before + 3].flatMap((water) => {
      const largest = Math.max(0, Math.min(most, water - floor));
      return [...new Set([0, largest / 2, largest])].map((release) => {
        const storage = Math.min(water - release, capacity);
        const [spill, incoming] = [water - release - storage, water - before];
        const shortage = Math.max(0, dam.release.min[instant - 1] - Math.max(0, water - floor));
        const flows = { inflow: (2 * incoming) / 3, arrivals: incoming / 3, release, spill, shortage, energy: release };
        return { ...stillAt(before), ...flows, instant, storage };
      });
    }),
  );
}

function isJson(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (value === null || typeof value !== "object")
    return value === null || ["string", "boolean"].includes(typeof value);
  if (Array.isArray(value)) return value.every(isJson);
  const prototype = Object.getPrototypeOf(value);
  const plain = prototype === null || Object.getPrototypeOf(prototype) === null;
  return plain && Object.values(value).every((part) => part === undefined || isJson(part));
}

function checkState(state: unknown, source: string): void {
  if (isJson(state)) return;
  const detail = `${source} is ${typeof state === "number" ? state : "a value"} that JSON cannot hold.`;
  throw new Breach("states", `${detail} Use finite numbers, text, booleans, null, lists and plain objects.`);
}

/** The state after a step, which must leave the state before it and the step as they were. */
export function advance(automaton: Automaton, state: unknown, step: Step): unknown {
  checkState(state, "`initial`");
  const given = text({ state, step });
  const next = under("results", () => automaton.next(state, step));
  if (text({ state, step }) !== given)
    throw new Breach("pure", `\`next\` changed what it was given, ${given}. Return a new state.`);
  checkState(next, `The state after ${given}`);
  return next;
}

export function probeConstraint(problems: readonly Problem[]): void {
  const automata = problems.map(({ constraints }) => constraints[0].automaton);
  const [automaton] = automata;
  const { dam: index, instants } = problems[0].constraints[0];
  const dam = problems[0].dams[index];
  const { initial } = dam.storage;
  const opening = stillAt(initial);
  checkRepeatable(automata, "`create`", ["`initial`"], (made) => made.initial);
  checkRepeatable(problems, "`limits` or `remember`", instants, ({ constraints: [{ linear }] }, instant) => [
    linear?.limits(instant),
    linear?.remember?.(instant - 1),
  ]);
  let states = [automaton.initial];
  for (let instant = instants[0] === 0 ? 0 : 1; instant <= Math.max(...instants); instant++) {
    const steps = instant === 0 ? [opening] : stepsOf(dam, instant);
    const questions = states.flatMap((state) => steps.map((step) => ({ state, step })));
    const reached = questions.map(({ state, step }) => advance(automaton, state, step));
    checkRepeatable(automata, "`next`", questions, (made, { state, step }) => made.next(state, step));
    checkRepeatable(automata, "`miss`", questions, (made, { state, step }) => made.miss?.(state, step));
    states = [...new Map(reached.map((state) => [text(state), state])).values()].slice(0, MOST_STATES);
  }
  checkRepeatable(automata, "`holds`", states, (made, state) => made.holds(state));
}

export function probeInformation(
  plugin: InformationPlugin,
  problem: Problem,
  years: readonly (readonly StepRecord[])[],
  options: Options,
): void {
  checkRepeatable([plugin, plugin], "`fit`", ["the same years"], (made) => made.fit?.(problem, years, options));
  const made = [0, 1].map(() =>
    under("results", () => plugin.create(problem, plugin.fit?.(problem, years, options) ?? null, options)),
  );
  let states = [0];
  for (const [step, blocks] of problem.outcomes.entries()) {
    // A policy also meets inflows that its study never had.
    const unseen = [0, 0.5, 40].map((volume) => problem.dams.map(() => volume));
    const inflows = [...blocks.flatMap((block) => block.inflows.map(({ volumes }) => volumes)), ...unseen];
    const { price } = blocks[0].prices[0];
    const questions = states.flatMap((state) => inflows.map((inflow) => ({ step, state, inflow, price })));
    const reached = new Set<number>();
    for (const method of ["signal", "next"] as const) {
      checkRepeatable(made, `\`${method}\``, questions, (information, question) => {
        if (method === "next" && !information.next) return reached.add(0) && 0;
        const value = information[method]?.(step, question.state, question.inflow, price) as number;
        if (!(Number.isInteger(value) && value >= 0))
          throw new Error(`\`${method}\` gave ${value} for ${text(question)}, rather than a whole number.`);
        if (method === "next") reached.add(value);
        return value;
      });
    }
    states = [...reached].slice(0, MOST_STATES);
  }
}
