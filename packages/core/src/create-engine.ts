import type { Engine, EngineOptions } from "./engine";
import { HeadraceError } from "./errors";
import { unsupportedFeatures } from "./features";
import { createLakeEngine } from "./lake/engine";
import { lakeSize } from "./lake/size";
import { checkSize } from "./limits";
import type { Problem } from "./problem";
import { createValleyEngine } from "./valley/engine";
import { valleySize } from "./valley/size";

function checkCriterion(problem: Problem): void {
  const [unsupported] = problem.dams.length > 1 ? unsupportedFeatures(problem, ["valley", "constraints"]) : [];
  if (!unsupported) return;
  const message = `A valley cannot be solved under ${unsupported}. Use the \`expected\` criterion, or a single dam.`;
  throw new HeadraceError("invalid", [{ path: ["criterion"], message }]);
}

/** Compiles a problem for exact dynamic programming. One that is too large is refused at once. */
export function createEngine(problem: Problem, options: EngineOptions = {}): Engine {
  checkCriterion(problem);
  return problem.dams.length > 1 ? createValleyEngine(problem, options) : createLakeEngine(problem, options);
}

/** Refuses a problem that the engine cannot take, or whose grid alone is beyond the limits, without compiling it. */
export function checkEngineSize(problem: Problem, { limits }: EngineOptions = {}): void {
  checkCriterion(problem);
  checkSize(problem, problem.dams.length > 1 ? valleySize(problem) : lakeSize(problem), limits);
}
