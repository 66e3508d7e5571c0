// The dual function  D(m) = max over policies of objective + m . (probabilities - targets)  is convex and piecewise
// linear, and each sweep gives one of its planes. The next multipliers are the lowest point of the planes so far.
import { isRatio } from "@headrace/core";
import { nextWeights } from "./master";
import { dot, type Pool } from "./pool";

const TOLERANCE = 1e-9;

/** With a rounded gain a policy falls short of its sweep's value. Gains under this share of that are not chased. */
const SHARE_OF_ROUNDING = 0.05;

export interface Effort {
  sweeps?: number;
  /** In the objective's unit. */
  tolerance?: number;
}

/** Sweeps until the best lottery for the targets is among the pool's policies. The targets must be reachable. */
export async function cuttingPlanes(pool: Pool, targets: readonly number[], effort: Effort = {}): Promise<void> {
  const { sweeps = 60 + 60 * targets.length } = effort;
  const ratio = isRatio(pool.problem.criterion);
  const single = pool.best(targets);
  if (single && single.weights.gain > 0 && !ratio && single.weights.multipliers.every((each) => each === 0)) return;
  for (let round = 0; round < sweeps; round++) {
    const next = nextWeights(pool.columns, targets, ratio);
    if (!next) return;
    const tolerance = Math.max(effort.tolerance ?? 0, TOLERANCE * Math.abs(next.value));
    if (pool.bound(targets).bound - next.value <= tolerance) return;
    const { multipliers, toll } = next.weights;
    const { objective, base, probabilities, value } = await pool.sweep(next.weights);
    const rounding = value - (objective - toll * base + dot(multipliers, probabilities));
    const advance = objective - next.value * base + dot(multipliers, probabilities) - dot(multipliers, targets);
    if (advance <= Math.max(tolerance, SHARE_OF_ROUNDING * rounding)) return;
  }
}
