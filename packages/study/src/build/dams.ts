import { type Dam, type Path, type Registry, suggest } from "@headrace/core";
import type { StudyDefinition } from "../definition";
import type { Faults } from "../faults";
import { releaseOf, storageOf } from "./bounds";
import type { Clock } from "./clock";
import { plantOf } from "./plant";

/** Undefined for a dam whose name cannot be read. */
export function damNames({ dams }: StudyDefinition, faults: Faults): (string | undefined)[] {
  return faults.isPresent("dams")
    ? dams.map((dam, index) => (faults.isSound("dams", index, "name") ? dam.name : undefined))
    : [undefined];
}

/** The index of a dam, or undefined if there is none of that name, which is reported unless a name is unreadable. */
export function findDam(
  name: string,
  names: readonly (string | undefined)[],
  path: Path,
  faults: Faults,
): number | undefined {
  if (names.includes(name)) return names.indexOf(name);
  if (!names.includes(undefined))
    faults.add(path, `names the dam "${name}", but there is none. ${suggest(name, names as string[])}`);
  return undefined;
}

function riverLinks(definition: StudyDefinition, faults: Faults): (number | undefined)[] {
  const names = damNames(definition, faults);
  const links = definition.dams.map((dam, index) => {
    const first = names.indexOf(names[index]);
    if (names[index] !== undefined && first < index) {
      faults.add(["dams", index, "name"], `is "${dam.name}", like dams[${first}]. Give each dam a name of its own.`);
    }
    const path = ["dams", index, "downstream"];
    return faults.isSound(...path) && dam.downstream !== undefined
      ? findDam(dam.downstream, names, path, faults)
      : undefined;
  });
  for (const start of links.keys()) {
    const course = [start];
    for (
      let next = links[start];
      next !== undefined && next >= start && course.length <= links.length;
      next = links[next]
    ) {
      course.push(next);
      if (next !== start) continue;
      const loop = course.map((index) => names[index]).join(" -> ");
      faults.add(
        ["dams", start, "downstream"],
        `makes a loop: ${loop}. The last dam of a river has no \`downstream\`.`,
      );
      break;
    }
  }
  return links;
}

/** Undefined for each dam that has a fault. */
export function buildDams(
  definition: StudyDefinition,
  clock: Clock | undefined,
  registry: Registry,
  faults: Faults,
): (Dam | undefined)[] {
  if (!faults.isPresent("dams")) return [];
  const links = riverLinks(definition, faults);
  return definition.dams.map((given, index) => {
    if (!clock) return undefined;
    const part = <Value>(key: string, make: (path: Path) => Value): Value | undefined =>
      faults.isSound("dams", index, key) ? faults.attempt(() => make(["dams", index, key])) : undefined;
    const storage = part("storage", (path) => storageOf(given, clock, path));
    const release = part("release", (path) => releaseOf(given, clock, path));
    if (!storage || !release) return undefined;

    const dam = { name: given.name, storage, release };
    const plant = plantOf(given, dam, clock, registry);
    const production = part("production", plant.production);
    const finalValue = part("finalValue", plant.finalValue);
    const [gainTerm, evaporation] = [part("gains", plant.gainTerm), part("evaporation", plant.evaporation)];
    const { wearCost = 0, arrivalCost = 0, shortageCost = 0 } = given;
    const costs = { wearCost, arrivalCost, shortageCost };
    return (
      production &&
      finalValue && {
        ...dam,
        ...costs,
        production,
        finalValue,
        gainTerm,
        evaporation,
        shapes: plant.shapes,
        downstream: links[index],
      }
    );
  });
}
