import { type Dam, type Path, type Registry, suggest } from "@headrace/core";
import type { StudyDefinition } from "../definition";
import type { Faults } from "../faults";
import { byStep } from "./amounts";
import { releaseOf, storageOf } from "./bounds";
import type { Clock } from "./clock";
import { delayOf } from "./delay";
import { plantOf } from "./plant";
import { ratingOf } from "./rating";
import { elevationOf } from "./storages";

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

const OUTLETS = ["downstream", "overflow"] as const;
type Outlets = Pick<Dam, (typeof OUTLETS)[number]>;

/** A way from a dam back to it, among that dam and those after it. */
function loopFrom(start: number, outlets: readonly Outlets[]): number[] | undefined {
  const ways = new Map([[start, [start]]]);
  for (const [dam, way] of ways) {
    for (const next of OUTLETS.map((key) => outlets[dam][key])) {
      if (next === start) return [...way, start];
      if (next !== undefined && next > start && !ways.has(next)) ways.set(next, [...way, next]);
    }
  }
  return undefined;
}

function outletsOf(definition: StudyDefinition, faults: Faults): Outlets[] {
  const names = damNames(definition, faults);
  const outlets = definition.dams.map((dam, index): Outlets => {
    const first = names.indexOf(names[index]);
    if (names[index] !== undefined && first < index) {
      faults.add(["dams", index, "name"], `is "${dam.name}", like dams[${first}]. Give each dam a name of its own.`);
    }
    const [downstream, overflow] = OUTLETS.map((key) => {
      const path = ["dams", index, key];
      return faults.isSound(...path) && dam[key] !== undefined ? findDam(dam[key], names, path, faults) : undefined;
    });
    return { downstream, ...(overflow !== undefined && overflow !== downstream && { overflow }) };
  });
  for (const start of outlets.keys()) {
    const loop = loopFrom(start, outlets);
    if (!loop) continue;
    const spilling = loop.slice(1).findIndex((next, at) => outlets[loop[at]].downstream !== next);
    const [path, cure] =
      spilling < 0
        ? [["dams", start, "downstream"], "The last dam of a river has no `downstream`."]
        : [
            ["dams", loop[spilling], "overflow"],
            "Spill can only run down the river. To send water back up, add a pump under `links`.",
          ];
    faults.add(path, `makes a loop: ${loop.map((index) => names[index]).join(" -> ")}. ${cure}`);
  }
  return outlets;
}

/** Undefined for each dam that has a fault. */
export function buildDams(
  definition: StudyDefinition,
  clock: Clock | undefined,
  registry: Registry,
  faults: Faults,
): (Dam | undefined)[] {
  if (!faults.isPresent("dams")) return [];
  const outlets = outletsOf(definition, faults);
  return definition.dams.map((given, index) => {
    if (!clock) return undefined;
    const part = <Value>(key: string, make: (path: Path) => Value): Value | undefined =>
      faults.isSound("dams", index, key) ? faults.attempt(() => make(["dams", index, key])) : undefined;
    const elevation = part("elevation", (path) => elevationOf(given, path));
    const gauge = elevation || !given?.elevation ? { name: given?.name, elevation } : undefined;
    const storage = gauge && part("storage", (path) => storageOf(given, clock, path, gauge));
    const rated = storage && faults.isSound("dams", index, "production");
    const rating = rated ? ratingOf(given, storage, clock, registry, ["dams", index, "production"]) : (): number => 0;
    const release = part("release", (path) => releaseOf(given, clock, path, rating));
    const gates = part("gates", (path) => byStep(given.gates ?? 0, clock, path));
    const delay = part("delay", (path) => delayOf(given.delay, clock, path));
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
        ...(elevation && { elevation }),
        ...outlets[index],
        ...(gates?.some((most) => most > 0) && { gates }),
        ...(delay && { delay }),
      }
    );
  });
}
