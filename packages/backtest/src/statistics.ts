import type { Problem } from "@headrace/core";
import type { Estimate } from "@headrace/simulator";

/** The normal quantile of a two-sided 95% interval. */
const Z = 1.959963984540054;

/** Years to simulate for a promise that the solve does not give. A valley's decisions take far longer. */
export const scenariosFor = ({ dams }: Problem): number => (dams.length > 1 ? 400 : 2000);

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
export const mean = (values: readonly number[]): number => sum(values) / values.length;

/** Nearer to 1, a few years would count as hardly more than one, and the error would have no limit. */
const MOST_CORRELATION = 0.9;

/**
 * The correlation of each value with the next, from 0 up. A sample's own is too low by about (1 + 4 r) / n, which is
 * added back. A negative one counts as 0, so that no error is smaller than that of independent years.
 */
export function serialCorrelation(values: readonly number[]): number {
  const centre = mean(values);
  const deviations = values.map((value) => value - centre);
  const squares = sum(deviations.map((deviation) => deviation ** 2));
  if (squares <= 1e-20 * centre ** 2) return 0;
  const sample = sum(deviations.slice(1).map((deviation, index) => deviation * deviations[index])) / squares;
  return Math.max(0, Math.min(MOST_CORRELATION, sample + (1 + 4 * sample) / values.length));
}

/**
 * How many independent years would tell the mean as well as these do. `carried` years are taken as a first-order
 * autoregressive series, in which years that are k apart have the correlation r^k.
 */
export function independentYears(values: readonly number[], carried: boolean): number {
  const [count, correlation] = [values.length, carried ? serialCorrelation(values) : 0];
  return count / (1 + 2 * sum(values.map((_, lag) => (lag > 0 ? (1 - lag / count) * correlation ** lag : 0))));
}

/** The error of a single value is given as 0. */
export function estimate(values: readonly number[], carried: boolean): Estimate {
  const centre = mean(values);
  const variance = mean(values.map((value) => (value - centre) ** 2));
  const years = independentYears(values, carried);
  return { mean: centre, standardError: years > 1 ? Math.sqrt(variance / (years - 1)) : 0 };
}

/** Wilson's 95% interval. A year that counts in part varies less than one that is met or missed, so it errs wide. */
export function wilson(frequency: number, years: number): [number, number] {
  const pull = Z ** 2 / years;
  const centre = (frequency + pull / 2) / (1 + pull);
  const reach = Math.sqrt(pull * frequency * (1 - frequency) + pull ** 2 / 4) / (1 + pull);
  return [frequency > 0 ? centre - reach : 0, frequency < 1 ? centre + reach : 1];
}

/** The share of years in which something happens, from its share in each year. */
export function frequencyOf(
  shares: readonly number[],
  carried: boolean,
): { frequency: number; interval: [number, number] } {
  const frequency = mean(shares);
  return { frequency, interval: wilson(frequency, independentYears(shares, carried)) };
}
