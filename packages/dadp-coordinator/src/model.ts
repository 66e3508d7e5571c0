import type { Limits, Problem } from "@headrace/core";
import { compileValley, type ValleyModel } from "@headrace/core/tables";

const models = new WeakMap<Problem, ValleyModel>();

/** A solve, its jobs and its policy all need the same tables, so each thread compiles them once. */
export function modelOf(problem: Problem, limits?: Partial<Limits>): ValleyModel {
  const model = models.get(problem) ?? compileValley(problem, limits);
  models.set(problem, model);
  return model;
}

/** A dam, then every dam below it. */
export function courseOf({ problem }: Pick<ValleyModel, "problem">, dam: number): number[] {
  const course = [dam];
  for (let next = problem.dams[dam].downstream; next !== undefined; next = problem.dams[next].downstream)
    course.push(next);
  return course;
}
