import { HeadraceError, type Policy, type RunControl } from "@headrace/core";
import { type SolvedStudy, type Study, solveStudy, withoutYear } from "@headrace/study";

/** The study is sound with all its years, so a fault here comes from the one that is left out. */
export function studyWithout(study: Study, year: number): Study {
  try {
    return withoutYear(study, year);
  } catch (error) {
    if (!(error instanceof HeadraceError) || error.code !== "invalid") throw error;
    const message = `The records are too short to fit the study without ${year}. Test without --leave-out, or mend what follows.`;
    throw new HeadraceError("invalid", [{ message }, ...error.faults], { cause: error });
  }
}

/** Undefined if no policy meets the constraints without that year. */
export async function solvedWithout(
  solved: SolvedStudy,
  year: number,
  control: RunControl,
): Promise<Policy | undefined> {
  const study = studyWithout(solved.study, year);
  // Measuring a policy changes it only where it has probabilities to meet.
  const draft = study.problem.constraints.length === 0;
  const start = study.solver.startsWarm ? solved : undefined;
  try {
    return (await solveStudy(study, { ...control, draft, start })).policy;
  } catch (error) {
    if (error instanceof HeadraceError && error.code === "infeasible") return undefined;
    throw error;
  }
}
