import { HeadraceError, type Path } from "@headrace/core";
import { parse } from "yaml";
import { pathText } from "../faults";

type Container = Record<string | number, unknown>;

const MOST_DEPTH = 64;

/** Defines rather than assigns, so that a key such as `__proto__` is a key like any other. */
function put(container: object, key: string | number, value: unknown): void {
  Object.defineProperty(container, key, { value, enumerable: true, writable: true, configurable: true });
}

/** A copy in which no part is shared, as YAML aliases are. */
export function unshared(value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null) return value;
  // YAML 1.1 reads a date as a time.
  if (value instanceof Date) return value.toJSON()?.replace("T00:00:00.000Z", "");
  if (depth > MOST_DEPTH)
    throw new HeadraceError("invalid", "The study contains itself, or is nested too deeply. Check its aliases.");
  if (Array.isArray(value)) return value.map((part) => unshared(part, depth + 1));
  const copy = {};
  for (const [key, part] of Object.entries(value)) if (part !== undefined) put(copy, key, unshared(part, depth + 1));
  return copy;
}

/** Applies "path.to.key=YAML" and returns the path. `null` removes a key or a list entry. */
export function applyOverride(root: object, setting: string): Path {
  const refuse = (message: string): never => {
    throw new HeadraceError("invalid", [{ file: `--set ${setting}`, message }]);
  };
  const equals = setting.indexOf("=");
  const names = setting
    .slice(0, equals)
    .replace(/\[(\d+)\]/g, ".$1")
    .split(".");
  if (equals < 0 || names.includes(""))
    refuse("Write it as path.to.key=value, such as constraints.0.probability=0.99.");
  const text = setting.slice(equals + 1);
  if (text.trim() === "") refuse("There is no value after the equals sign. To remove a key, set it to null.");
  let value: unknown;
  try {
    value = unshared(parse(text, { logLevel: "error" }));
  } catch (error) {
    refuse(`The value is not YAML: ${(error as Error).message.split(" at line")[0]}.`);
  }

  const path: (string | number)[] = [];
  let container = root as Container;
  for (const [depth, name] of names.entries()) {
    const key = Array.isArray(container) && /^\d+$/.test(name) ? Number(name) : name;
    if (Array.isArray(container) && (typeof key !== "number" || key > container.length)) {
      refuse(
        `${pathText(path)} is a list of ${container.length}. Index it by a number from 0, or by ${container.length} to add an entry.`,
      );
    }
    path.push(key);
    if (depth === names.length - 1) {
      if (value !== null) put(container, key, value);
      else if (Array.isArray(container)) container.splice(key as number, 1);
      else delete container[key];
      break;
    }
    if (!Object.hasOwn(container, key) || container[key] === null)
      put(container, key, names[depth + 1] === "0" ? [] : {});
    if (typeof container[key] !== "object")
      refuse(`${pathText(path)} is a single value, with no keys inside it. Set it as a whole.`);
    container = container[key] as Container;
  }
  return path;
}
