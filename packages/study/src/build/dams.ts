import { type Dam, type Path, type Registry, suggest } from "@headrace/core";
import type { ByStep, DamDefinition, StudyDefinition, Use } from "../definition";
import { type Faults, refuseAt } from "../faults";
import { contextAt, finiteOnly, guarded } from "./plugins";

/** Whether `a` is over `b` by more than a spreadsheet's rounding. */
const exceeds = (a: number, b: number): boolean => a - b > 1e-9 * Math.max(1, Math.abs(b));

function byStep(bound: ByStep, steps: number, path: Path): number[] {
  if (typeof bound === "number") return new Array<number>(steps).fill(bound);
  if (bound.length !== steps)
    refuseAt(path, `has ${bound.length} values for ${steps} steps. Give one a step, or a single number.`);
  return bound;
}

function storageOf({ storage }: DamDefinition, steps: number, path: Path): Dam["storage"] {
  const max = byStep(storage.max, steps, [...path, "max"]);
  const min = byStep(storage.min ?? 0, steps, [...path, "min"]).map((least, step) => {
    const where = Array.isArray(storage.min) ? [...path, "min", step] : [...path, "min"];
    const when = Array.isArray(storage.max) ? ` in step ${step}` : "";
    if (exceeds(least, max[step]))
      refuseAt(where, `is ${least} hm3, above storage.max${when} (${max[step]} hm3). Lower it, or raise the other.`);
    return Math.min(least, max[step]);
  });
  const [lowest, highest] = [Math.min(...min), Math.max(...max)];
  const { initial } = storage;
  const cure = "The lake must start between its bounds.";
  if (exceeds(initial, highest))
    refuseAt([...path, "initial"], `is ${initial} hm3, above storage.max (${highest} hm3). ${cure}`);
  if (exceeds(lowest, initial))
    refuseAt([...path, "initial"], `is ${initial} hm3, under storage.min (${lowest} hm3). ${cure}`);
  return { min, max, initial: Math.max(lowest, Math.min(highest, initial)) };
}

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
export function buildDams(definition: StudyDefinition, registry: Registry, faults: Faults): (Dam | undefined)[] {
  if (!faults.isPresent("dams")) return [];
  const { steps } = definition;
  const links = riverLinks(definition, faults);
  return definition.dams.map((given, index) => {
    const part = <Value>(key: string, make: (path: Path) => Value): Value | undefined =>
      faults.isSound("steps") && faults.isSound("dams", index, key)
        ? faults.attempt(() => make(["dams", index, key]))
        : undefined;
    const storage = part("storage", (path) => storageOf(given, steps, path));
    const release = part("release", (path) => ({
      min: byStep(0, steps, path),
      max: byStep(given.release.max, steps, [...path, "max"]),
    }));
    if (!storage || !release) return undefined;

    const dam = { name: given.name, storage, release };
    const plant = (
      kind: "production" | "final-value",
      { use, ...options }: Use,
      path: Path,
    ): ((volume: number) => number) => {
      const plugin = registry.find(kind, use) ?? refuseAt(path, "names an unknown plugin.");
      return finiteOnly(
        plugin,
        guarded(plugin, () => plugin.create(options, { ...contextAt(path), dam, steps })),
      );
    };
    const { production: rate, finalValue: ending, wearCost = 0, arrivalCost = 0 } = given;
    const production = part("production", (path) =>
      typeof rate === "number" ? (volume: number): number => rate * volume : plant("production", rate, path),
    );
    const finalValue = part("finalValue", (path) => (ending ? plant("final-value", ending, path) : (): number => 0));
    return (
      production &&
      finalValue && { ...dam, production, finalValue, wearCost, arrivalCost, shortageCost: 0, downstream: links[index] }
    );
  });
}
