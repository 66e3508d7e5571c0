import type { Peak } from "./tally";

/** How often a release or a storage falls short of its minimum, and by how many hm3. */
export interface Shortage {
  /** The share of years. */
  probability: number;
  standardError: number;
  /** Over the years that fall short; 0 if none does. */
  mean: number;
  max: number;
}

/** Of the whole year, and by step. */
export type Shortages = Shortage & { steps: Shortage[] };

/** `tallies` are by step, and then of the whole year. */
export function shortagesOf(tallies: readonly Peak[], years: number): Shortages | undefined {
  const steps = tallies.map(({ count, mean, max }): Shortage => {
    const probability = count / years;
    return {
      probability,
      standardError: Math.sqrt((probability * (1 - probability)) / Math.max(1, years - 1)),
      mean,
      max,
    };
  });
  const whole = steps.pop();
  return whole && { ...whole, steps };
}
