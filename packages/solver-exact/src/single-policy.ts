// At the optimal multipliers each policy of the lottery misses some constraint, as a rule, once there are several.
// Asking for a little more of each moves the multipliers to where the policies found meet what was really asked.
import { isRatio, type Weights } from "@headrace/core";
import { cuttingPlanes } from "./cutting-planes";
import { reach } from "./feasibility";
import { nextWeights } from "./master";
import { type Column, NOISE, type Pool, scoreOf } from "./pool";

const MARGINS = [3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 0.1, 0.3];

const FIRST_STRIDE = 0.04;
const ROUNDS_PER_CONSTRAINT = 6;

/** A policy within this share of the best lottery ends the search. */
const GOOD_ENOUGH = 2e-4;

/**
 * Circles the corner where every constraint just holds. Each multiplier rises while its constraint is missed and falls
 * while it is met, by a factor that shrinks at every turn.
 */
async function circle(pool: Pool, targets: readonly number[], from: Weights, done: () => boolean): Promise<void> {
  const strides = targets.map(() => FIRST_STRIDE);
  let { multipliers } = from;
  let met: boolean[] = targets.map(() => true);
  for (let round = 0; round < ROUNDS_PER_CONSTRAINT * targets.length && !done(); round++) {
    multipliers = multipliers.map((each, index) => each * Math.exp(met[index] ? -strides[index] / 2 : strides[index]));
    const best = pool.best(targets);
    const toll = from.toll && best ? scoreOf(best) : from.toll;
    const { probabilities } = await pool.sweep({ gain: 1, multipliers, toll });
    met = met.map((before, index) => {
      const now = probabilities[index] >= targets[index] - NOISE;
      strides[index] = Math.min(1, strides[index] * (now === before ? 1.3 : 0.6));
      return now;
    });
  }
}

/** Looks near the optimal multipliers for one policy that meets all the targets. */
export async function singlePolicy(pool: Pool, targets: readonly number[]): Promise<Column | undefined> {
  const ratio = isRatio(pool.problem.criterion);
  const optimum = nextWeights(pool.columns, targets, ratio);
  const binding = optimum?.weights.multipliers.filter((multiplier) => multiplier > 0).length ?? 0;
  const score = (): number => {
    const best = pool.best(targets);
    return best ? scoreOf(best) : -Infinity;
  };
  if (!optimum || targets.length <= 1) return pool.best(targets);

  for (const margin of MARGINS) {
    if (score() >= optimum.value - GOOD_ENOUGH * Math.abs(optimum.value)) break;
    const raised = targets.map((target) => (target > 0 ? target + Math.min(margin, (1 - target) / 2) : 0));
    if (!(await reach(pool, raised))) break;
    // Policies found from here on are worth about as much as the lottery for the raised targets.
    if (score() >= (nextWeights(pool.columns, raised, ratio)?.value ?? -Infinity)) break;
    await cuttingPlanes(pool, raised, { sweeps: binding + 1 });
  }
  const found = pool.best(targets);
  const from = found?.weights.gain ? found.weights : optimum.weights;
  await circle(pool, targets, from, () => score() >= optimum.value - GOOD_ENOUGH * Math.abs(optimum.value));
  return pool.best(targets);
}
