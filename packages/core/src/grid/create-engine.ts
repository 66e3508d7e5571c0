import { hasFeature } from "../contracts/features";
import type { Problem } from "../contracts/problem";
import { HeadraceError } from "../errors";
import type { Engine, EngineOptions } from "./engine";
import { createLakeEngine } from "./lake/engine";
import { checkRuleSize } from "./lake/rule-size";
import { sweptLakeSize } from "./lake/size";
import { checkTolls } from "./lake/tolls";
import { checkSize } from "./limits";
import { createValleyEngine } from "./valley/engine";
import { valleySize } from "./valley/size";

/** The lake's engine carries the gain so far, and the valley's does all else. */
function needsValleyEngine(problem: Problem): boolean {
  const { dams, constraints, criterion, risk, endless } = problem;
  const refuse = (path: string, message: string): never => {
    throw new HeadraceError("invalid", [{ path: [path], message }]);
  };
  if (dams.length > 1 && hasFeature(problem, "gain-at-stake")) {
    refuse(
      "criterion",
      `A valley cannot be solved under the "${criterion.name}" criterion, which puts gains at stake. Use the \`expected\` criterion, or a single dam.`,
    );
  }
  if (criterion.score && (risk || endless)) {
    refuse(
      "criterion",
      `The "${criterion.name}" criterion scores a year's total, which cannot go with ${risk ? "a risk measure" : "an endless horizon"}. Remove one or the other.`,
    );
  }
  if (constraints.length > 0 && (risk || endless)) {
    refuse(
      "constraints",
      `Constraints cannot be combined with ${risk ? "a risk measure" : "an endless horizon"}. Remove one or the other.`,
    );
  }
  return dams.length > 1 || risk !== undefined || endless === true;
}

/** Compiles a problem for exact dynamic programming. One that is too large is refused at once. */
export function createEngine(problem: Problem, options: EngineOptions = {}): Engine {
  if (problem.releaseFirst) {
    throw new HeadraceError(
      "plugin",
      "An engine takes the inflow before the release. Wrap the solver in `withReleaseFirst`.",
    );
  }
  return needsValleyEngine(problem) ? createValleyEngine(problem, options) : createLakeEngine(problem, options);
}

/** Refuses a problem that the engine cannot take, or whose grid alone is beyond the limits, without compiling it. */
export function checkEngineSize(problem: Problem, { limits }: EngineOptions = {}): void {
  checkSize(problem, needsValleyEngine(problem) ? valleySize(problem) : sweptLakeSize(problem), limits);
  if (needsValleyEngine(problem)) return;
  checkTolls(problem);
  checkRuleSize(problem);
}
