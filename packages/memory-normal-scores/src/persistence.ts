// A chain remembers one step, so its correlation falls off as r, r^2, r^3. Over days and weeks a river's falls off more
// slowly: after a storm has passed, the ground is still wet. What a lake must survive is a dry season, so with steps
// shorter than a month, r is chosen to give the record's correlations summed over six weeks of lags.
import type { Calendar } from "@headrace/core";
import { sampleCorrelation, sumSimple } from "simple-statistics";
import type { Rank } from "./ranks";

/** By the length of a step: the lags that are matched, and how many neighbours on each side are averaged in. */
const WINDOWS: Record<Calendar["step"], { lags: number[]; reach: number }> = {
  month: { lags: [1], reach: 1 },
  week: { lags: [1, 2, 3, 4, 5, 6], reach: 4 },
  day: { lags: [4, 11, 18, 25, 32, 39], reach: 30 },
};

/** Fewer years in common than this say nothing of a correlation. */
const LEAST_PAIRS = 4;
const HIGHEST = 0.999;

type Scores = ReadonlyMap<number, number>;

function correlationOf(earlier: Scores, later: Scores): number | undefined {
  const years = [...earlier.keys()].filter((year) => later.has(year));
  const [a, b] = [earlier, later].map((scores) => years.map((year) => scores.get(year) as number));
  const varies = (values: number[]): boolean => values.some((value) => value !== values[0]);
  return years.length >= LEAST_PAIRS && varies(a) && varies(b) ? sampleCorrelation(a, b) : undefined;
}

/** The mean of the known values within `reach` of an index, the nearer ones counting for more. */
function smoothed(values: readonly (number | undefined)[], index: number, reach: number): number | undefined {
  let [sum, weights] = [0, 0];
  for (let other = index - reach; other <= index + reach; other++) {
    const [value, weight] = [values[other], reach + 1 - Math.abs(other - index)];
    if (value === undefined) continue;
    sum += weight * value;
    weights += weight;
  }
  return weights > 0 ? sum / weights : undefined;
}

/** The r from 0 up whose powers at some lags have a given sum. */
function rateFor(lags: readonly number[], sum: number): number {
  let [low, high] = [0, HIGHEST];
  while (high - low > 1e-6) {
    const rate = (low + high) / 2;
    if (sumSimple(lags.map((lag) => rate ** lag)) < sum) low = rate;
    else high = rate;
  }
  return low;
}

/** By step, the correlation of its scores with those of the step before. `ranks` starts with the step before the year. */
export function persistenceOf(ranks: readonly (readonly Rank[])[], length: Calendar["step"]): number[] {
  const scores = ranks.map(
    (step): Scores => new Map(step.flatMap(({ samples, score }) => samples.map(({ year }) => [year, score] as const))),
  );
  const steps = scores.length - 1;
  const { reach } = WINDOWS[length];
  const within = WINDOWS[length].lags.filter((lag) => lag <= steps);
  const lags = within.length > 0 ? within : [1];
  const byLag = lags.map((lag) =>
    Array.from({ length: steps }, (_, step) => {
      // The pair of steps that many apart which is centred on this step's start, as far as the year allows.
      const first = Math.max(0, Math.min(steps - lag, step - Math.floor(lag / 2)));
      return correlationOf(scores[first], scores[first + lag]);
    }),
  );
  return Array.from({ length: steps }, (_, step) => {
    const found = byLag.map((values) => smoothed(values, step, reach));
    const known = lags.filter((_, index) => found[index] !== undefined);
    return rateFor(known, sumSimple(found.map((value) => value ?? 0)));
  });
}
