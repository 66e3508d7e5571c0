// Memory tells many regimes apart, and a reader wants three of them.
import { type Problem, typicalRegimes } from "@headrace/core";

/** The names of a dry, a normal and a wet regime, or of all where they are few or the study's own. */
export function shownRegimes(problem: Pick<Problem, "regimes">): string[] {
  const { names = [] } = problem.regimes ?? {};
  return typicalRegimes(problem).map((regime) => names[regime]);
}
