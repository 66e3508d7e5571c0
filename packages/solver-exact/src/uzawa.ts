import type { Pool } from "./pool";

/** Uzawa's method: m <- max(0, m + step * (target - probability)), from the pool's sweep at m = 0. */
export async function uzawa(pool: Pool, targets: readonly number[], iterations: number, step?: number): Promise<void> {
  let [column] = pool.columns;
  const stride = step ?? (Math.abs(column.objective) / 100 || 1);
  for (let iteration = 1; iteration < iterations; iteration++) {
    const { weights, probabilities } = column;
    const multipliers = weights.multipliers.map((multiplier, index) =>
      Math.max(0, multiplier + stride * (targets[index] - probabilities[index])),
    );
    if (multipliers.every((multiplier, index) => multiplier === weights.multipliers[index])) return;
    column = await pool.sweep({ ...weights, multipliers });
  }
}
