import { latticeOf, type Policy } from "@headrace/core";

/** Intervals across a lake, for a policy that has no grid of its own. */
const INTERVALS = 40;

/** The hm3 by which to step through a dam's storages or releases, when a policy is shown. */
export function resolutionOf({ problem, gridless }: Policy, dam: number): number {
  if (!gridless) return problem.grid;
  const { storage, release } = problem.dams[dam];
  const span =
    Math.max(...storage.max) - latticeOf(problem.dams[dam], problem.grid).floor || Math.max(...release.max) || 1;
  return Number((span / INTERVALS).toPrecision(2));
}
