import { isRatio } from "@headrace/core";
import { cuttingPlanes } from "./cutting-planes";
import type { Pool } from "./pool";

const SWEEPS = 8;
const PRECISION = 0.005;

/** For each constraint, how far the bound rises once its probability is no longer required. */
export async function constraintCosts(pool: Pool): Promise<(number | undefined)[]> {
  // A mean over the years that hold has no useful optimum once a constraint may fail at will.
  if (isRatio(pool.problem.criterion)) return [];
  const { required } = pool;
  const { bound, multipliers } = pool.bound(required);
  const costs: number[] = [];
  for (const index of required.keys()) {
    const without = required.with(index, 0);
    const rise = (): number => Math.max(0, pool.bound(without).bound - bound);
    if (multipliers[index] > 0) await cuttingPlanes(pool, without, { sweeps: SWEEPS, tolerance: PRECISION * rise() });
    costs.push(multipliers[index] > 0 ? rise() : 0);
  }
  return costs;
}
