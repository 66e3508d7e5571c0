import { closeSync, openSync, readSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { createRegistry, HeadraceError, type Registry } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import type { SolvedStudy, Study } from "@headrace/study";
import {
  filesOf,
  type LoadOptions,
  loadPlugins,
  loadPolicy,
  loadStudy,
  type Write,
  writeAtomically,
} from "@headrace/study/node";
import type { PluginFlags, StudyFlags } from "./options";
import { warn } from "./terminal";

const POLICY_MARK = "headrace-policy ";

/** The standard plugins and those of `--plugin`, which are looked for from each of `folders` in turn. */
export async function openRegistry({ plugin = [] }: PluginFlags, folders = ["."]): Promise<Registry> {
  const plugins = [...standardPlugins];
  for (const specifier of plugin) plugins.push(...(await loadPlugins(specifier, folders, plugins)));
  return createRegistry(plugins);
}

export async function loadOptions(file: string, flags: StudyFlags): Promise<LoadOptions> {
  return { registry: await openRegistry(flags, [dirname(file), "."]), set: flags.set, plugins: flags.plugins };
}

/** Prints the study's warnings, and refuses `outputs` that would replace the study or its records. */
export async function openStudy(file: string, flags: StudyFlags, ...outputs: (string | undefined)[]): Promise<Study> {
  keepApart([file], ...outputs);
  const study = await loadStudy(file, await loadOptions(file, flags));
  keepApart(
    filesOf(study).map((input) => resolve(dirname(file), input)),
    ...outputs,
  );
  warn(study.warnings);
  return study;
}

/** Empty for a file that cannot be read, which is left to whoever opens it, to say why. */
function startOf(file: string, bytes: number): string {
  try {
    // Looking into a pipe would take the bytes from its reader.
    if (!statSync(file).isFile()) return "";
    const start = Buffer.alloc(bytes);
    const descriptor = openSync(file, "r");
    const length = readSync(descriptor, start);
    closeSync(descriptor);
    return start.toString("utf8", 0, length);
  } catch {
    return "";
  }
}

const isPolicyFile = (file: string): boolean => startOf(file, POLICY_MARK.length) === POLICY_MARK;

/** Whether a file is a study or a policy, and so no record. Publishers give records as JSON too, so that is looked into. */
export const holdsStudy = (file: string): boolean =>
  /\.ya?ml$/i.test(file) ||
  isPolicyFile(file) ||
  (/\.json$/i.test(file) && /"(dams|steps)"\s*:/.test(startOf(file, 1 << 20)));

export async function openPolicy(file: string, flags: PluginFlags): Promise<SolvedStudy> {
  const opened = await loadPolicy(file, { registry: await openRegistry(flags, [".", dirname(file)]) });
  warn(opened.warnings);
  return opened;
}

/** A policy, or a study that is still to be solved. */
export async function openEither(
  file: string,
  flags: StudyFlags,
  ...outputs: (string | undefined)[]
): Promise<{ study: Study; solved?: SolvedStudy }> {
  if (!isPolicyFile(file)) return { study: await openStudy(file, flags, ...outputs) };
  if (flags.set) {
    throw new HeadraceError("invalid", [
      { file, message: "--set changes a study, and this is a policy. Give its study." },
    ]);
  }
  keepApart([file], ...outputs);
  const solved = await openPolicy(file, flags);
  return { study: solved.study, solved };
}

function identity(file: string): string {
  try {
    const { dev, ino } = statSync(file);
    return `${dev}:${ino}`;
  } catch {
    return resolve(file);
  }
}

/** Refuses an output that would replace an input or another output. */
export function keepApart(inputs: readonly string[], ...outputs: (string | undefined)[]): void {
  const taken = new Set(inputs.map(identity));
  for (const file of outputs) {
    if (file === undefined) continue;
    if (taken.has(identity(file))) {
      throw new HeadraceError("invalid", [
        { file, message: "This command already uses that file. Give the output another name." },
      ]);
    }
    taken.add(identity(file));
  }
}

/** Writes atomically if a file is named, and otherwise runs `produce` with nowhere to write. */
export async function withOutput<Value>(
  file: string | undefined,
  produce: (write?: Write) => Promise<Value>,
): Promise<Value> {
  return file === undefined ? produce() : writeAtomically(file, produce);
}
