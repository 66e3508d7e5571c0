import type { Estimate } from "@headrace/simulator";

/** The normal quantile of a two-sided 95% interval. */
const Z = 1.959963984540054;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
export const mean = (values: readonly number[]): number => sum(values) / values.length;

/** The error of a single value is given as 0. */
export function estimate(values: readonly number[]): Estimate {
  const centre = mean(values);
  const variance = mean(values.map((value) => (value - centre) ** 2));
  return { mean: centre, standardError: Math.sqrt(variance / Math.max(1, values.length - 1)) };
}

/** Wilson's 95% interval. A year that counts in part varies less than one that is met or missed, so it errs wide. */
export function wilson(frequency: number, years: number): [number, number] {
  const pull = Z ** 2 / years;
  const centre = (frequency + pull / 2) / (1 + pull);
  const reach = Math.sqrt(pull * frequency * (1 - frequency) + pull ** 2 / 4) / (1 + pull);
  return [frequency > 0 ? centre - reach : 0, frequency < 1 ? centre + reach : 1];
}
