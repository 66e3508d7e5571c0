import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { createRegistry, HeadraceError, type Registry } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import type { SolvedStudy, Study } from "@headrace/study";
import { loadPlugins, loadPolicy, loadStudy, type Write, writeAtomically } from "@headrace/study/node";
import type { PluginFlags, StudyFlags } from "./options";

/** The standard plugins and those of `--plugin`, which are looked for here and then beside `file`. */
export async function openRegistry({ plugin = [] }: PluginFlags, file = "."): Promise<Registry> {
  const plugins = [...standardPlugins];
  for (const specifier of plugin) plugins.push(...(await loadPlugins(specifier, [".", dirname(file)])));
  return createRegistry(plugins);
}

export async function openStudy(file: string, flags: StudyFlags): Promise<Study> {
  return loadStudy(file, { registry: await openRegistry(flags, file), set: flags.set });
}

export async function openPolicy(file: string, flags: PluginFlags): Promise<SolvedStudy> {
  return loadPolicy(file, { registry: await openRegistry(flags, file) });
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
