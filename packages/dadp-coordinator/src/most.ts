// Under `probability: most`, a constraint's multiplier is set so high that the windows all but ignore the gain.
import type { Problem } from "@headrace/core";
import type { Steering } from "./steering";

/** The multiplier, in years' gains. A policy then gives up a year's gain for one more year in a hundred. */
const WEIGHT = 100;

export const UNPROVEN =
  "The valley is too large to solve whole, so `probability: most` gave the highest share that was found, and a higher one may exist. A larger `solver.window` may find it.";

/** `wary` has the windows count on no water from outside. */
export const pressing = ({ constraints }: Problem, steering: Steering, gain: number, wary: boolean): Steering => ({
  multipliers: constraints.map(({ most }, index) =>
    most ? WEIGHT * (Math.abs(gain) || 1) : steering.multipliers[index],
  ),
  wary: constraints.map(({ most }) => wary && most === true),
});

/** The sum of the shares of years that miss a constraint that asks for the most. */
export function leftToWin(
  { constraints }: Problem,
  reached: { constraints: readonly { probability: number }[] },
): number {
  const left = constraints.reduce(
    (sum, { most }, index) => sum + (most ? 1 - reached.constraints[index].probability : 0),
    0,
  );
  return left > 1e-10 ? left : 0;
}
