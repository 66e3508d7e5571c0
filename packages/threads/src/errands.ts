// Whole studies, as a worker thread reads and solves them. No plugin's code runs for them on the thread that asks.
import { createRegistry, HeadraceError, type Plugin, type Registry } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { createStudy, encodePolicy, solveStudy } from "@headrace/study";
import { marksOf } from "@headrace/study/jobs";
import { loadPlugins, loadStudy, pluginModules } from "@headrace/study/node";
import type { Errand, ErrandReply, LoadErrand, Loaded, PluginMark, Solved, SolveErrand } from "./messages";

const registries = new Map<string, Registry>();

export async function registryFor(modules: readonly string[]): Promise<Registry> {
  const key = JSON.stringify(modules);
  const known = registries.get(key);
  if (known) return known;
  const plugins: Plugin[] = [...standardPlugins];
  for (const module of modules) plugins.push(...(await loadPlugins(module, ["."])));
  const registry = createRegistry(plugins);
  registries.set(key, registry);
  return registry;
}

async function load({ file, set, modules = [], plugins }: LoadErrand): Promise<Loaded> {
  const study = await loadStudy(file, { registry: await registryFor(modules), set, plugins });
  const { plugins: _plugins, $schema: _schema, ...definition } = study.definition;
  return {
    definition,
    modules: pluginModules(study.registry),
    plugins: marksOf(study.registry.plugins),
    warnings: study.warnings,
  };
}

function requirePlugins(needs: readonly PluginMark[], registry: Registry): void {
  const marks = marksOf(registry.plugins);
  const faults = needs.flatMap(({ kind, name, digest }) => {
    const own = marks.find((mark) => mark.kind === kind && mark.name === name);
    if (own?.digest === digest) return [];
    const message = own
      ? `The worker's ${kind} "${name}" differs from the sweep's. Start every worker with the same file as the sweep.`
      : `This study needs the ${kind} "${name}", which the worker was not started with. A job never loads code, so start every worker with --plugin.`;
    return { message };
  });
  if (faults.length > 0) throw new HeadraceError("plugin", faults);
}

async function solve({ definition, modules = [], needs = [], keepPolicy }: SolveErrand): Promise<Solved> {
  const registry = await registryFor(modules);
  requirePlugins(needs, registry);
  const solved = await solveStudy(createStudy(definition, { registry }));
  return { summary: solved.summary, policy: keepPolicy ? encodePolicy(solved) : undefined };
}

export async function runErrand(errand: Errand): Promise<ErrandReply> {
  try {
    return { result: await ("load" in errand ? load(errand.load) : solve(errand.solve)) };
  } catch (error) {
    if (error instanceof HeadraceError) return { code: error.code, faults: error.faults };
    return { bug: error instanceof Error ? error.message : String(error) };
  }
}
