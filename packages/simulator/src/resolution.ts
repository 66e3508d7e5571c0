import { capacityOf, floorOf, type Policy } from "@headrace/core";

/** Intervals across a lake, for a policy that has no grid of its own. */
const INTERVALS = 40;

/** The hm3 by which to step through a dam's storages or releases, when a policy is shown. */
export function resolutionOf({ problem, gridless }: Policy, dam: number): number {
  if (!gridless) return problem.grid;
  const given = problem.dams[dam];
  const span = capacityOf(given) - floorOf(given) || Math.max(...given.release.max) || 1;
  return Number((span / INTERVALS).toPrecision(2));
}
