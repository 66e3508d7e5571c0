import { HeadraceError, type Plugin } from "@headrace/core";
import type { StudyDefinition } from "@headrace/study";

const RULES = {
  shape: "it is a well-formed plugin",
  schema: "its options have a sound schema",
  options: "it accepts the options given",
  results: "it gives valid, finite results",
  pure: "it is pure and deterministic",
  fields: "it reads only the fields that a step has",
  states: "its states are JSON values",
  verdicts: "it gives the verdicts expected",
  agreement: "solvers agree with brute force",
  simulation: "solving and simulating agree",
  features: "it solves what it supports",
  releases: "the policy's releases are possible",
  figures: "the figures reported are those of the policy",
  required: "the policy meets the constraints, or a warning says that it does not",
  bound: "the bound is not under the optimum",
  infeasible: "only a study that no policy can meet is called infeasible",
  file: "the policy survives a policy file",
};

export type Rule = keyof typeof RULES;

/** A rule that was broken, before it is known by which plugin. */
export class Breach extends Error {
  readonly rule: Rule;
  study?: StudyDefinition;

  constructor(rule: Rule, detail: string, cause?: unknown) {
    super(detail, { cause });
    this.rule = rule;
  }
}

/** A study guards its plugins too, and may be the first to find one of these rules broken. */
const GUARDED: [Rule, RegExp][] = [
  ["fields", /which no step has/],
  ["pure", /is impure|changes the state/],
];

export function breachOf(rule: Rule, error: unknown): Breach {
  if (error instanceof Breach) return error;
  const message = error instanceof Error ? error.message : String(error);
  return new Breach(GUARDED.find(([, pattern]) => pattern.test(message))?.[0] ?? rule, message, error);
}

/** Whatever the work throws counts against the rule. */
export function under<Value>(rule: Rule, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw breachOf(rule, error);
  }
}

/** Makes a study the counter-example of what the work throws, unless that has one. */
export async function about<Value>(study: StudyDefinition, work: () => Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    const breach = breachOf("results", error);
    breach.study ??= study;
    throw breach;
  }
}

/** Rounding, and the precision to which multipliers are found. */
export const slackOf = (value: number): number => 1e-5 * Math.max(1, Math.abs(value));

export const shown = (value: number): string =>
  String(typeof value === "number" ? Number(value.toPrecision(9)) : value);

/** A study as JSON that can be saved and solved, with one key a line. */
function printed(study: StudyDefinition): string {
  const entries = Object.entries(study).filter(([, value]) => value !== undefined);
  return `{\n${entries.map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`).join(",\n")}\n}`;
}

export function report(plugin: Plugin, { rule, message, study, cause }: Breach, heading = "The study"): HeadraceError {
  const who = plugin?.kind && plugin.name ? `The ${plugin.kind} plugin "${plugin.name}"` : "The plugin";
  const example = study ? `\n${heading}:\n${printed(study)}` : "";
  return new HeadraceError("plugin", `${who} breaks the rule that ${RULES[rule]}.\n${message}${example}`, { cause });
}
