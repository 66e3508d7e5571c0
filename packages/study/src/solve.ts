import { checkSolvable, HeadraceError, type RunControl, type Solution, type SolveOptions, solve } from "@headrace/core";
import { checkRepeating, settle } from "./repeating";
import type { Study } from "./study";
import { underMinimumWarnings } from "./under-minimum";

/** Runs work on a study, and adds the file and line to the errors that point into it. */
async function locating<Value>(study: Study, work: () => Promise<Value> | Value): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof HeadraceError)) throw error;
    throw new HeadraceError(error.code, error.faults.map(study.locate), { cause: error.cause });
  }
}

/** Refuses a study that its solver does not support, or that is plainly too large, without solving it. */
export function checkStudy(study: Study): Promise<void> {
  return locating(study, () => {
    checkSolvable(study.problem, study.solver);
    checkRepeating(study);
  });
}

/** A solution, with the study that it solves. */
export interface SolvedStudy extends Solution {
  study: Study;
}

/** The study with its repeating final values settled, for work that reads its `problem` without solving it. */
export function settleStudy(given: Study, control: RunControl = {}): Promise<Study> {
  return locating(given, async () => {
    const { study, warnings } = await settle(given, control);
    return { ...study, warnings: [...study.warnings, ...warnings] };
  });
}

/** A final value that repeats is settled first, and the solution's study holds the result. */
export function solveStudy(given: Study, options: SolveOptions = {}): Promise<SolvedStudy> {
  return locating(given, async () => {
    const { study, start, seconds, iterations, warnings } = await settle(given, options);
    const solution = await solve(study.problem, study.solver, { ...options, start });
    const { summary } = solution;
    summary.seconds += seconds;
    summary.iterations += iterations;
    const under = options.draft ? [] : await underMinimumWarnings(study.problem, solution, options);
    summary.warnings = [...warnings, ...summary.warnings, ...under];
    return Object.assign(solution, { study });
  });
}
