import type { Policy } from "@headrace/core";
import type { CalibrationOptions } from "@headrace/simulator";

/** A policy, with the probabilities that the grid was asked for and those that it believes it reaches. */
export interface Aimed {
  policy: Policy;
  targets: readonly number[];
  probabilities: readonly number[];
  multipliers: readonly number[];
}

/** Added to a raised target, and grown with each try, since probabilities move in jumps. */
const OVERSHOOT = 5e-4;
const TRIES = 4;

/** Moves each target by what the true probability lacks or has to spare. */
export function retargeting<Plan extends Aimed>(
  planFor: (targets: number[]) => Promise<Plan | undefined>,
): CalibrationOptions<Plan>["adjust"] {
  let overshoot = OVERSHOOT;
  const tried = new Set<string>();
  return async ({ targets, probabilities }, gaps) => {
    tried.add(probabilities.join());
    if (gaps.some((gap) => gap > 0)) overshoot *= 1.5;
    for (let stride = 1; stride > 3 ** -TRIES; stride /= 3) {
      const moved = gaps.map((gap, index) => {
        if (gap > 0) return Math.min(1, Math.max(targets[index], probabilities[index]) + stride * (gap + overshoot));
        return gap < 0
          ? Math.max(0, Math.min(targets[index], probabilities[index]) + stride * (gap + OVERSHOOT))
          : targets[index];
      });
      const plan = await planFor(moved);
      // Giving back can lead to a policy that has already fallen short.
      if (plan) return tried.has(plan.probabilities.join()) && gaps.every((gap) => gap <= 0) ? undefined : plan;
    }
    return undefined;
  };
}
