import { type Fault, HeadraceError, type Path } from "@headrace/core";

/** ["dams", 0, "name"] as "dams[0].name". */
export function pathText(path: Path): string {
  if (path.length === 0) return "The study";
  return path.map((key, index) => (typeof key === "number" ? `[${key}]` : index > 0 ? `.${key}` : key)).join("");
}

export const startsWith = (path: Path, prefix: Path): boolean =>
  prefix.every((key, index) => `${path[index]}` === `${key}`);

/** Gathers what is wrong with a study, so that all of it is reported at once. */
export class Faults {
  readonly list: Fault[] = [];
  /** What is allowed but doubtful. */
  readonly warnings: string[] = [];
  /** Values that cannot be read. Checks that would read them are skipped. */
  private readonly broken: Path[] = [];

  /** The message follows the value's name. */
  add(path: Path, message: string): void {
    this.list.push({ path, message: `${pathText(path)} ${message}` });
  }

  warn(path: Path, message: string): void {
    this.warnings.push(`${pathText(path)} ${message}`);
  }

  addBroken(path: Path, message: string): void {
    this.add(path, message);
    this.broken.push(path);
  }

  /** Whether the value at a path is there, and all of it is of the right type. */
  isSound(...path: Path): boolean {
    return !this.broken.some((other) => startsWith(other, path) || startsWith(path, other));
  }

  /** Whether the value itself is of the right type, whatever its parts are. */
  isPresent(...path: Path): boolean {
    return !this.broken.some((other) => startsWith(path, other));
  }

  /** Runs a check that may throw, and records what it throws. */
  attempt<Value>(make: () => Value): Value | undefined {
    try {
      return make();
    } catch (error) {
      if (!(error instanceof HeadraceError)) throw error;
      this.list.push(...error.faults);
      return undefined;
    }
  }
}

export function refuseAt(path: Path, message: string): never {
  throw new HeadraceError("invalid", [{ path, message: `${pathText(path)} ${message}` }]);
}
