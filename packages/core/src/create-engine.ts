import type { Engine, EngineOptions } from "./engine";
import { createLakeEngine } from "./lake/engine";
import { lakeSize } from "./lake/size";
import { checkSize } from "./limits";
import type { Problem } from "./problem";

/** Compiles a problem for exact dynamic programming. One that is too large is refused at once. */
export function createEngine(problem: Problem, options: EngineOptions = {}): Engine {
  return createLakeEngine(problem, options);
}

/** Refuses a problem whose grid alone puts it beyond the limits, without compiling anything. */
export function checkEngineSize(problem: Problem, { limits }: EngineOptions = {}): void {
  checkSize(problem, lakeSize(problem), limits);
}
