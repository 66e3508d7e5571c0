import type { Automaton, Constraint, ConstraintPlugin, Dam, LinearRule, Path, Registry } from "@headrace/core";
import { automatonOf, underTerms } from "@headrace/core/tables";
import type { ConstraintDefinition, StudyDefinition } from "../definition";
import { type Faults, refuseAt } from "../faults";
import { lackingNumber } from "../lacking-number";
import { blame, guarded } from "./blame";
import type { Clock } from "./clock";
import { damNames, findDam } from "./dams";
import { guardedAutomaton } from "./guards";
import { guardedLimits } from "./linear-guards";
import { ruleContext, type Watched } from "./rule-context";
import { readSeason, readSteps, run } from "./season";

/** The keys that are the study's, unless the plugin has an option of that name. */
interface Terms {
  tolerated?: number;
  hard?: boolean;
  cost?: number;
  dams?: string[];
}

const TERMS = ["tolerated", "hard", "cost", "dams"];

function split(
  plugin: ConstraintPlugin,
  given: ConstraintDefinition,
): { terms: Terms; options: Record<string, unknown> } {
  const { use: _use, probability: _probability, dam: _dam, name: _name, at, during, ...rest } = given;
  const isTerm = ([key]: [string, unknown]): boolean =>
    TERMS.includes(key) && !Object.hasOwn(plugin.options?.properties ?? {}, key);
  const options = Object.fromEntries(Object.entries(rest).filter((entry) => !isTerm(entry)));
  return {
    terms: Object.fromEntries(Object.entries(rest).filter(isTerm)),
    options: plugin.season === "own" ? { ...options, at, during } : options,
  };
}

function watcher(
  plugin: ConstraintPlugin,
  given: ConstraintDefinition,
  watched: Watched,
  faults: Faults,
): Pick<Constraint, "automaton" | "instants" | "linear"> {
  const { terms, options } = split(plugin, given);
  const { steps } = watched.clock;
  const made = guarded(plugin, () => plugin.create(options, ruleContext(watched, faults)));
  const { tolerated = 0, hard, cost } = terms;
  const enduring = hard === true || cost !== undefined;
  // A plugin that gives both keeps its own automaton where the study asks for nothing more of it.
  const plain = tolerated === 0 && !enduring && watched.dams.length === 1;
  const linear = typeof (made as LinearRule)?.limits === "function" && !(plain && "next" in made);
  const own = linear ? undefined : guardedAutomaton(plugin, made as Automaton);
  const instants = [...new Set(made.instants ?? watched.instants)].sort((a, b) => a - b);
  if (
    instants.length === 0 ||
    instants.some((instant) => !Number.isInteger(instant) || instant < 0 || instant > steps)
  ) {
    throw blame(plugin, `must name at least one instant, all from 0 to ${steps}`);
  }
  const judged = { instants: new Set(instants), tolerated, enduring };
  if (own) return { instants, automaton: underTerms(own, judged) };
  const rule = guardedLimits(plugin, made as LinearRule, instants);
  return { instants, automaton: automatonOf(rule, judged), linear: { ...rule, tolerated } };
}

/** Exactly one of `probability`, `hard` and `cost`. */
function demandOf(
  { probability }: ConstraintDefinition,
  { hard, cost }: Terms,
  path: Path,
  optional: boolean,
): Pick<Constraint, "probability" | "most" | "hard" | "cost"> {
  const keys = Object.entries({ probability, hard: hard || undefined, cost }).flatMap(([key, value]) =>
    value === undefined ? [] : [`\`${key}\``],
  );
  if (keys.length > 1) refuseAt(path, `has ${keys.join(" and ")}. Keep one of them.`);
  if (keys.length === 0 && !optional)
    refuseAt([...path, "probability"], "is missing. Add the share of years in which it must hold, such as 0.9.");
  if (typeof probability === "string" && probability !== "most")
    refuseAt(
      [...path, "probability"],
      lackingNumber(probability, [...path, "probability"], "a number from 0 to 1") ??
        `is "${probability}". Write a number from 0 to 1, such as 0.9, or \`most\`.`,
    );
  return {
    probability: typeof probability === "number" ? probability : 0,
    ...(probability === "most" && { most: true }),
    ...(hard && { hard }),
    ...(cost !== undefined && { cost }),
  };
}

/** Undefined where one is not known. */
function damsOf(
  { dam }: ConstraintDefinition,
  { dams }: Terms,
  names: (string | undefined)[],
  path: Path,
  faults: Faults,
): (number | undefined)[] {
  if (!faults.isSound(...path, "dam") || (dams && !faults.isSound(...path, "dams"))) return [undefined];
  if (dams && dam !== undefined) faults.add([...path, "dams"], "cannot go with `dam`. Remove one of them.");
  if (dams && new Set(dams).size < dams.length) faults.add([...path, "dams"], "names a dam twice. Name each once.");
  if (dams) return dams.map((name, index) => findDam(name, names, [...path, "dams", index], faults));
  if (dam !== undefined) return [findDam(dam, names, [...path, "dam"], faults)];
  if (names.length > 1) faults.add([...path, "dam"], `is missing. Name one of: ${names.join(", ")}.`);
  return [0];
}

export function buildConstraints(
  definition: StudyDefinition,
  dams: readonly (Dam | undefined)[],
  { clock, registry, probabilityOptional }: { clock?: Clock; registry: Registry; probabilityOptional: boolean },
  faults: Faults,
): Constraint[] {
  if (!faults.isPresent("constraints") || !clock) return [];
  const { constraints = [] } = definition;
  const names = damNames(definition, faults);
  return constraints.flatMap((given, index) => {
    const path = ["constraints", index];
    const plugin = faults.isSound(...path, "use") ? registry.find("constraint", given.use) : undefined;
    if (!plugin) return [];
    const { terms } = split(plugin, given);
    const demand =
      faults.isSound(...path, "probability") && faults.attempt(() => demandOf(given, terms, path, probabilityOptional));
    const indices = damsOf(given, terms, names, path, faults);

    const seasonal = plugin.season !== "own" && (plugin.season === "required" || given.at || given.during);
    if (!faults.isSound(...path, "at") || !faults.isSound(...path, "during")) return [];
    const read = plugin.counts === "steps" ? readSteps : readSeason;
    const instants = seasonal ? faults.attempt(() => read(given, clock, path, faults)) : new Set(run(1, clock.steps));
    const watched = indices.map((dam) => dams[dam ?? -1]);
    if (!instants || !watched.every((dam) => dam !== undefined) || !faults.isSound(...path)) return [];
    const made = faults.attempt(() => watcher(plugin, given, { dams: watched, instants, clock, path }, faults));
    const all = indices as number[];
    return made && demand
      ? [
          {
            name: given.name ?? given.use,
            use: given.use,
            dam: all[0],
            ...(all.length > 1 && { dams: all }),
            ...demand,
            ...made,
          },
        ]
      : [];
  });
}
