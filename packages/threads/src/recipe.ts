import type { Job, Problem } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { studyOf } from "@headrace/study/jobs";
import { pluginModules } from "@headrace/study/node";
import type { Recipe, Source } from "./messages";

/** Each thread gets a copy of a job's data, so larger tables stay with one. */
const MOST_BYTES = 200e6;

function bytesOf(data: unknown): number {
  if (ArrayBuffer.isView(data)) return data.byteLength;
  return typeof data === "object" && data !== null
    ? Object.values(data).reduce((sum: number, part) => sum + bytesOf(part), 0)
    : 8;
}

function sourceOf(problem: Problem): Source | undefined {
  const study = studyOf(problem.whole ?? problem);
  if (!study) return undefined;
  const { registry, definition } = study;
  const others = registry.plugins.filter((plugin) => !standardPlugins.includes(plugin));
  const inline = others.filter((plugin) => pluginModules({ ...registry, plugins: [plugin] }).length === 0);
  // One that takes the name of a standard plugin would be mistaken for it. Any other is missed there, if it is needed.
  if (inline.some(({ kind, name }) => standardPlugins.some((plugin) => plugin.kind === kind && plugin.name === name)))
    return undefined;
  const { outcomes, regimes } = study.problem;
  return {
    definition,
    fitted: { outcomes, regimes },
    tablesFromFloor: problem.tablesFromFloor,
    everyState: problem.everyState,
    modules: pluginModules(registry),
    halved: problem.whole !== undefined,
  };
}

/** Undefined for a job that other threads cannot set up, such as one whose problem has no study. */
export function recipeOf({ name, problem, data }: Job): Recipe | undefined {
  const sources = [problem].flat().map(sourceOf);
  return bytesOf(data) <= MOST_BYTES && sources.every((source) => source !== undefined)
    ? { name, sources, data }
    : undefined;
}
