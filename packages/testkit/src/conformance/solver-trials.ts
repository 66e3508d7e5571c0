import { HeadraceError, type Options, type Registry, type SolverPlugin } from "@headrace/core";
import { checkStudy, type SolvedStudy, type Study, type StudyDefinition, solveStudy } from "@headrace/study";
import fc, { type Arbitrary } from "fast-check";
import { isJudged, NEEDS, studiesWith } from "./features";
import { Breach, under } from "./rules";
import { checkBound, checkSolution, livesOf, Refusal, solveIfFeasible, studyOf, witnessOf } from "./solution";
import type { Trial } from "./trial";

/** The same for two solves of one study. */
const traceOf = ({ summary, policy }: SolvedStudy): string =>
  JSON.stringify([summary.objective, summary.bound, summary.constraints, under("releases", () => livesOf(policy))]);

async function checkInfeasible(study: Study): Promise<never> {
  if (!study.solver.ignoresProbabilities && (await witnessOf(study)))
    throw new Breach("infeasible", 'It calls the study infeasible, and the policy of "exact" meets the constraints.');
  throw new Refusal("features", "It calls the study infeasible.");
}

async function check(definition: StudyDefinition, registry: Registry): Promise<void> {
  const study = studyOf(definition, registry);
  await checkStudy(study).catch((error) => {
    const refused = error instanceof HeadraceError && error.code !== "plugin";
    throw refused ? new Refusal("features", error.message, error) : error;
  });
  const solved = (await solveIfFeasible(study)) ?? (await checkInfeasible(study));
  await checkSolution(solved);
  await checkBound(solved, "bound");
  const again = await solveIfFeasible(studyOf(definition, registry));
  if (!again || traceOf(again) !== traceOf(solved))
    throw new Breach("pure", "A second solve gave other figures or another policy. Seed whatever is drawn.");
  if (!study.solver.startsWarm) return;
  const warm = await solveStudy(study, { start: solved });
  await checkSolution(warm);
  await checkBound(warm, "bound");
}

/** A plain lake, then each feature that the solver declares, then mixes of them. Those that brute force cannot judge are left out. */
export function solverTrials({ name, supports: declared }: SolverPlugin, options: Arbitrary<Options>): Trial[] {
  const supports = declared.filter(isJudged);
  for (const feature of supports) {
    const needed = NEEDS[feature]?.find((other) => !supports.includes(other));
    if (needed)
      throw new Breach("shape", `It supports "${feature}", which no study has without "${needed}". Add that.`);
  }
  const trial = (subject: string, share: number, studies: Arbitrary<StudyDefinition>): Trial => ({
    subject,
    share,
    studies: fc.tuple(studies, options).map(([study, given]) => ({ ...study, solver: { ...given, use: name } })),
    check,
  });
  return [
    trial("one dam and no feature", 0.5, studiesWith([])),
    ...supports.map((feature) => trial(`the feature "${feature}"`, 0.25, studiesWith([feature]))),
    ...(supports.length > 1
      ? [trial("a mix of its features", 0.5, fc.subarray([...supports]).chain(studiesWith))]
      : []),
  ];
}
