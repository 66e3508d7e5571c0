import {
  checkSolvable,
  HeadraceError,
  type RunControl,
  type Solution,
  type SolveOptions,
  type SolverPlugin,
  solve,
} from "@headrace/core";
import { chooseSolver } from "./build/solver";
import { checkRepeating, settle } from "./repeating";
import { choiceOf, revised, type Study } from "./study";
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

/** A study that named no solver, under the one that its other candidates would give. */
function rechosen(study: Study, keep: (candidate: SolverPlugin) => boolean): Study | undefined {
  const { candidates = [], given = {} } = choiceOf(study) ?? {};
  const others = candidates.filter(keep);
  if (others.length === 0) return undefined;
  const { definition, problem, registry } = study;
  const { use } = chooseSolver(problem, others, given, registry, true);
  return revised(study, { ...definition, solver: use }, { outcomes: problem.outcomes, regimes: problem.regimes });
}

/** A final value that repeats is settled first, and the solution's study holds the result. */
export async function solveStudy(given: Study, options: SolveOptions = {}): Promise<SolvedStudy> {
  // An earlier policy of a grid solver keeps a study that names no solver on that one.
  const earlier = options.start?.summary.solver;
  const study =
    (given.solver.gridless &&
      earlier !== given.solver.name &&
      rechosen(given, ({ name, startsWarm }) => name === earlier && Boolean(startsWarm))) ||
    given;
  const advised = (solved: SolvedStudy, sentence?: string): SolvedStudy => {
    if (sentence) solved.summary.advice = [...(solved.summary.advice ?? []), sentence];
    return solved;
  };
  try {
    return advised(await solveAsGiven(study, options), choiceOf(study)?.passedOver);
  } catch (error) {
    // A solver on true volumes searches for a way to meet the constraints, and one on the grid may find what it missed.
    const missed = error instanceof HeadraceError && error.code === "infeasible" && study.solver.gridless;
    const other = missed ? rechosen(study, ({ gridless }) => !gridless) : undefined;
    if (!other) throw error;
    const solved = await solveAsGiven(other, { ...options, start: undefined }).catch((second) => {
      throw second instanceof HeadraceError && second.code === "too-large" ? error : second;
    });
    return advised(
      solved,
      `The "${study.solver.name}" solver found no policy that meets the constraints, so "${other.solver.name}" was used.`,
    );
  }
}

function solveAsGiven(given: Study, options: SolveOptions): Promise<SolvedStudy> {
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
