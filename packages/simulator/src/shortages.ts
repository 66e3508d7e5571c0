import type { Problem } from "@headrace/core";
import { Moments } from "./moments";
import type { Year } from "./year";

/** How often the water for a minimum release is not there, and by how many hm3. */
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

class Tally {
  private readonly volumes = new Moments();
  private max = 0;

  add(volume: number): void {
    if (volume <= 0) return;
    this.volumes.add(volume);
    this.max = Math.max(this.max, volume);
  }

  result(years: number): Shortage {
    const probability = this.volumes.count / years;
    const standardError = Math.sqrt((probability * (1 - probability)) / Math.max(1, years - 1));
    return { probability, standardError, mean: this.volumes.mean, max: this.max };
  }
}

/** Undefined for a dam with no minimum release. */
export function shortageTally(
  { dams }: Problem,
  dam: number,
): { add(year: Year): void; result(years: number): Shortages } | undefined {
  const { min } = dams[dam].release;
  if (!min.some((least) => least > 0)) return undefined;
  const whole = new Tally();
  const steps = min.map(() => new Tally());
  return {
    add(year) {
      let total = 0;
      for (const { step, dams: records } of year.steps) {
        steps[step].add(records[dam].shortage);
        total += records[dam].shortage;
      }
      whole.add(total);
    },
    result: (years) => ({ ...whole.result(years), steps: steps.map((tally) => tally.result(years)) }),
  };
}
