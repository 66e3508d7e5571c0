// A plugin must give one answer to one question: solvers ask once and keep the answer, and a simulation asks again. So
// some calls are noted and put to it again later, often at first and then more and more rarely.
import type { Plugin, Step } from "@headrace/core";
import { blame } from "./blame";
import { stepView } from "./strict-step";

/** Every call up to this one is noted, and after it the count between two grows by `SPARSER`. */
const DENSE = 12;
const SPARSER = 1.5;
/** Earlier calls that are repeated when one is noted. */
const REPEATS = 3;

interface Call<Given, More> {
  given: Given;
  /** Of a step, the fields that were read. */
  more: More;
  answer: string;
}

const text = (value: unknown): string => JSON.stringify(value) ?? "undefined";

function impure(plugin: Plugin, call: Call<unknown, unknown>, answer: string): Error {
  const question = [call.given, call.more]
    .filter((part) => part !== undefined)
    .map(text)
    .join(" and ");
  return blame(
    plugin,
    `is impure: for ${question} it gave ${call.answer}, and later ${answer}. It must not depend on chance, on the clock or on earlier calls; a constraint keeps the past in its state`,
  );
}

/** Notes a call, and repeats it and some earlier ones. `keep` gives what to pass for `more`, and what to note of it. */
function auditor<Given, More, Answer>(
  plugin: Plugin,
  ask: (given: Given, more: More) => Answer,
  keep: (more: More) => [shown: More, kept: More],
): (given: Given, more: More) => Answer {
  const calls: Call<Given, More>[] = [];
  let turn = 0;
  return (given, more) => {
    const [[shown, kept], before] = [keep(more), text(given)];
    const answer = ask(given, shown);
    if (text(given) !== before)
      throw blame(plugin, "changes the state that it is given. Return a new one in place of the changed one");
    const latest = { given, more: kept, answer: text(answer) };
    const earlier = Array.from({ length: Math.min(REPEATS, calls.length) }, () => calls[turn++ % calls.length]);
    for (const call of [latest, ...earlier]) {
      const again = text(ask(call.given, call.more));
      if (again !== call.answer) throw impure(plugin, call, again);
    }
    calls.push(latest);
    return answer;
  };
}

const nextDue = (calls: number): number => (calls < DENSE ? calls + 1 : Math.ceil(SPARSER * calls));

/** For a function of plain values. */
export function checkedPure<Given, More, Answer>(
  plugin: Plugin,
  ask: (given: Given, more: More) => Answer,
): (given: Given, more: More) => Answer {
  const audit = auditor(plugin, ask, (more) => [more, structuredClone(more)]);
  let [calls, due] = [0, 1];
  return (given, more) => {
    if (++calls < due) return ask(given, more);
    due = nextDue(calls);
    return audit(given, more);
  };
}

/** A step that copies each field as it is read. A field that only a repeated call reads is NaN, which changes its answer. */
function recorded(step: Step): [Step, Step] {
  const read: Record<string | symbol, number> = {};
  const showing = (get: (field: keyof Step) => number): Step =>
    new Proxy(read, {
      get: (_, field) => (field === "toJSON" ? undefined : get(field as keyof Step)),
    }) as unknown as Step;
  read.instant = step.instant;
  const copy = (field: keyof Step): number => {
    read[field] = step[field];
    return read[field];
  };
  return [showing(copy), showing((field) => read[field] ?? Number.NaN)];
}

/** For a function of a step, which is also refused any field that no step has. */
export function checkedOnSteps<Given, Answer>(
  plugin: Plugin,
  run: (given: Given, step: Step) => Answer,
): (given: Given, step: Step) => Answer {
  const view = stepView(plugin);
  const ask = (given: Given, step: Step): Answer => {
    view.source = step;
    return run(given, view.step);
  };
  const audit = auditor(plugin, ask, recorded);
  let [calls, due] = [0, 1];
  return (given, step) => {
    if (++calls < due) {
      view.source = step;
      return run(given, view.step);
    }
    due = nextDue(calls);
    return audit(given, step);
  };
}
