// At the optimal multipliers each policy of the lottery misses some constraint, as a rule, once there are several.
// Asking for a little more of each moves the multipliers to where the policies found meet what was really asked.
import { cuttingPlanes } from "./cutting-planes";
import { reach } from "./feasibility";
import { nextWeights } from "./master";
import { type Column, type Pool, scoreOf } from "./pool";

const MARGINS = [3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 0.1, 0.3];

/** A policy within this share of the best lottery ends the search. */
const GOOD_ENOUGH = 2e-4;

/** Looks near the optimal multipliers for one policy that meets all the targets. */
export async function singlePolicy(pool: Pool, targets: readonly number[]): Promise<Column | undefined> {
  const conditional = pool.problem.criterion.conditional ?? false;
  const optimum = nextWeights(pool.columns, targets, conditional);
  const binding = optimum?.weights.multipliers.filter((multiplier) => multiplier > 0).length ?? 0;
  const score = (): number => {
    const best = pool.best(targets);
    return best ? scoreOf(best) : -Infinity;
  };
  if (!optimum || (binding <= 1 && targets.length === 1)) return pool.best(targets);

  for (const margin of MARGINS) {
    if (score() >= optimum.value - GOOD_ENOUGH * Math.abs(optimum.value)) break;
    const raised = targets.map((target) => (target > 0 ? target + Math.min(margin, (1 - target) / 2) : 0));
    if (!(await reach(pool, raised))) break;
    // Policies found from here on are worth about as much as the lottery for the raised targets.
    if (score() >= (nextWeights(pool.columns, raised, conditional)?.value ?? -Infinity)) break;
    await cuttingPlanes(pool, raised, { sweeps: binding + 3 });
  }
  return pool.best(targets);
}
