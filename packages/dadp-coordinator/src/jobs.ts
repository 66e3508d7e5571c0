// The subproblems and the windows are independent of each other, so other threads can take some.
import { createCheckpoint, type JobMaker, type PolicyData, type Problem } from "@headrace/core";
import { modelOf } from "./model";
import type { Scenes } from "./scenes";
import { subproblemSolver } from "./subproblem";
import { type WindowSettings, windowSolver } from "./windows";

/** What the scenes are made from. */
export type Outlook = { information: string; fitted: PolicyData };

export function dadpJobs(
  scenesFor: (problem: Problem, outlook: Outlook) => Scenes,
  settings: WindowSettings,
): Record<string, JobMaker> {
  return {
    subproblem: (problem, outlook: Outlook) =>
      subproblemSolver(modelOf(problem, settings.limits), scenesFor(problem, outlook)),
    window: (problem, outlook: Outlook) =>
      windowSolver(modelOf(problem, settings.limits), scenesFor(problem, outlook), settings, createCheckpoint()),
  };
}
