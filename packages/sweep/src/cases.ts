import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { HeadraceError } from "@headrace/core";

const MOST_STUDIES = 1e6;

export interface Variation {
  /** As in `--set`, such as "constraints.0.probability". */
  path: string;
  /** `null` removes the key. */
  values: readonly unknown[];
}

/** One study of a sweep. */
export interface StudyCase {
  file: string;
  /** By path. */
  values: Record<string, unknown>;
}

const isStudyName = (name: string): boolean =>
  /^[^.].*\.(ya?ml|json)$/i.test(name) && !/^(package(-lock)?|tsconfig)\.json$|^pnpm-.*\.yaml$/.test(name);

/** The file itself, or the YAML and JSON files that are directly in a folder, by name. */
export function studyFiles(path: string): string[] {
  const refuse = (message: string): never => {
    throw new HeadraceError("invalid", [{ file: path, message }]);
  };
  let names: string[];
  try {
    if (statSync(path).isFile()) return [path];
    names = readdirSync(path, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? [] : entry.name));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return refuse(
      code === "ENOENT"
        ? "There is no such file or folder. Check the path."
        : `It cannot be read as a file or a folder (${code}). Check the path, and who may use it.`,
    );
  }
  const studies = names
    .filter(isStudyName)
    .sort()
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  if (studies.length === 0) refuse("This folder has no .yaml, .yml or .json file. Name a study, or a folder of them.");
  return studies.map((name) => join(path, name));
}

/** Each file with each combination of values, the last variation changing fastest. A case is made when it is asked for. */
export function gridOf(
  files: readonly string[],
  vary: readonly Variation[],
): { count: number; at(index: number): StudyCase } {
  const paths = vary.map(({ path }) => path.replace(/\[(\d+)\]/g, ".$1"));
  for (const [index, { path, values }] of vary.entries()) {
    if (paths.indexOf(paths[index]) < index)
      throw new HeadraceError("invalid", `${path} is varied twice. List all its values at once.`);
    if (values.length === 0) throw new HeadraceError("invalid", `${path} is varied over no values. Give at least one.`);
  }
  const each = vary.reduce((product, { values }) => product * values.length, 1);
  const count = each * files.length;
  if (count > MOST_STUDIES) {
    const [asked, most] = [count, MOST_STUDIES].map((number) => number.toLocaleString("en"));
    throw new HeadraceError(
      "too-large",
      `This sweep has ${asked} studies, and ${most} is the most. Vary fewer values.`,
    );
  }
  return {
    count,
    at(index) {
      let stride = each;
      const entries = vary.map(({ path, values }) => {
        stride /= values.length;
        return [path, values[Math.floor(index / stride) % values.length]];
      });
      return { file: files[Math.floor(index / each)], values: Object.fromEntries(entries) };
    },
  };
}
