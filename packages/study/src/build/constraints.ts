import type { Constraint, ConstraintPlugin, Dam, Path, Registry, Season } from "@headrace/core";
import type { ConstraintDefinition, StudyDefinition } from "../definition";
import type { Faults } from "../faults";
import { blame, contextAt, guarded } from "./blame";
import type { Clock } from "./clock";
import { damNames, findDam } from "./dams";
import { guardedAutomaton } from "./guards";
import { readSeason, run } from "./season";

function watcher(
  plugin: ConstraintPlugin,
  given: ConstraintDefinition,
  { dam, instants, clock, path }: { dam: Dam; instants: Set<number>; clock: Clock; path: Path },
  faults: Faults,
): Pick<Constraint, "automaton" | "instants"> {
  const { use: _use, probability: _probability, dam: _dam, name: _name, at, during, ...options } = given;
  const { steps } = clock;
  const instantsOf = (season: Season, option: string | Path): Set<number> =>
    readSeason(season, clock, [...path, ...[option].flat()], faults);
  const made = guarded(plugin, () =>
    plugin.create(plugin.season === "own" ? { ...options, at, during } : options, {
      ...contextAt(path),
      steps,
      dam,
      instants,
      instantsOf,
    }),
  );
  const automaton = guardedAutomaton(plugin, made);
  const watched = [...new Set(made.instants ?? instants)].sort((a, b) => a - b);
  if (watched.length === 0 || watched.some((instant) => !Number.isInteger(instant) || instant < 0 || instant > steps)) {
    throw blame(plugin, `must name at least one instant, all from 0 to ${steps}`);
  }
  return { automaton, instants: watched };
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
    if (given.probability === undefined && !probabilityOptional) {
      faults.add([...path, "probability"], "is missing. Add the share of years in which it must hold, such as 0.9.");
    }
    let dam: number | undefined = 0;
    if (!faults.isSound(...path, "dam")) dam = undefined;
    else if (given.dam !== undefined) dam = findDam(given.dam, names, [...path, "dam"], faults);
    else if (names.length > 1) faults.add([...path, "dam"], `is missing. Name one of: ${names.join(", ")}.`);

    const seasonal = plugin.season !== "own" && (plugin.season === "required" || given.at || given.during);
    if (!faults.isSound(...path, "at") || !faults.isSound(...path, "during")) return [];
    const instants = seasonal
      ? faults.attempt(() => readSeason(given, clock, path, faults))
      : new Set(run(1, clock.steps));
    const watched = dam === undefined ? undefined : dams[dam];
    if (!instants || !watched || dam === undefined || !faults.isSound(...path)) return [];
    const made = faults.attempt(() => watcher(plugin, given, { dam: watched, instants, clock, path }, faults));
    return made
      ? [{ name: given.name ?? given.use, use: given.use, dam, probability: given.probability ?? 0, ...made }]
      : [];
  });
}
