import { splitProblem } from "@headrace/core/tables";
import { batchPlayer, runPlayer } from "@headrace/simulator/jobs";
import type { Study } from "@headrace/study";
import { buildStudy, solvePoint } from "@headrace/study/jobs";
import { mapLevel } from "@headrace/viability/jobs";
import { registryFor } from "./errands";
import type { Recipe, Source } from "./messages";

export { runErrand } from "./errands";

type Step = (input: never) => unknown;
export type Work = (input: never, index: number) => unknown;

let latest: { key: string; study: Study } | undefined;

async function studyFor({ definition, modules, halved: _, ...groundwork }: Source): Promise<Study> {
  const key = JSON.stringify([definition, groundwork, modules]);
  if (latest?.key !== key) {
    latest = {
      key,
      study: buildStudy({ data: definition, locate: (fault) => fault }, await registryFor(modules), groundwork),
    };
  }
  return latest.study;
}

async function stepFor({ name, data = null }: Recipe, source: Source): Promise<Step> {
  const study = await studyFor(source);
  const { solver } = study;
  const problem = source.halved ? splitProblem(study.problem) : study.problem;
  const own: Record<string, () => Step> = {
    simulate: () => runPlayer(solver.restore(problem, data)),
    measure: () => batchPlayer(solver.restore(problem, data)),
    reliability: () => (required) => solvePoint(study, required),
    "viability-map": () => (level) => mapLevel(problem, level, data as never),
  };
  const work = solver.jobs?.[name]?.(problem, data) ?? own[name]?.();
  if (!work) throw new Error(`The "${solver.name}" solver has no job "${name}".`);
  return work;
}

/** Sets a job up on this thread. */
export async function workFor(recipe: Recipe): Promise<Work> {
  if (recipe.sources.length > 1) return async (input, index) => (await stepFor(recipe, recipe.sources[index]))(input);
  const step = await stepFor(recipe, recipe.sources[0]);
  return (input) => step(input);
}
