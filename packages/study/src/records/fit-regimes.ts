// Regimes are bands of a step's total inflow that hold equally many years. Their transitions are counted step by step.

import type { Regimes } from "@headrace/core";
import { bandOf } from "@headrace/core/tables";
import { sum } from "../sum";

/** The total inflow of each year that has the step. */
export type Totals = ReadonlyMap<number, number>;

/** Totals that differ by less than this share are a tie. */
const NOISE = 1e-9;
const BALANCING_ROUNDS = 500;

const margin = (total: number): number => NOISE * Math.max(1, Math.abs(total));

/** Each limit lies in the gap between two years that is nearest to its quantile, so a tie is never split. */
function limitsOf(totals: Totals, count: number): number[] {
  const sorted = [...totals.values()].sort((a, b) => a - b);
  const gaps = [...sorted.keys()].filter((rank) => rank > 0 && sorted[rank] - sorted[rank - 1] > margin(sorted[rank]));
  const highest = sorted.at(-1) ?? 0;
  return Array.from({ length: count - 1 }, (_, index) => {
    if (gaps.length === 0) return highest + margin(highest);
    const wanted = ((index + 1) * sorted.length) / count;
    const rank = gaps.reduce((best, each) => (Math.abs(each - wanted) < Math.abs(best - wanted) ? each : best));
    return (sorted[rank - 1] + sorted[rank]) / 2;
  });
}

/** Transitions in the pattern of `pairs` that lead from the shares `from` to the shares `to` (Sinkhorn's scaling). */
function balanced(pairs: number[][], from: readonly number[], to: readonly number[]): number[][] {
  let scales = to;
  let rows = pairs;
  for (let round = 0; round < BALANCING_ROUNDS; round++) {
    rows = pairs.map((row) => {
      const scaled = row.map((count, next) => count * scales[next]);
      const total = sum(scaled);
      return scaled.map((count) => count / total);
    });
    const reached = to.map((_, next) => sum(rows.map((row, previous) => from[previous] * row[next])));
    if (reached.every((share, next) => Math.abs(share - to[next]) < 1e-14)) break;
    scales = scales.map((scale, next) => scale && (scale * to[next]) / reached[next]);
  }
  return rows;
}

/**
 * `totals` starts with the step before the year. A step's counts are smoothed by one more year for each regime, spread
 * as the counts of all steps are. Each regime then keeps its share of the years, and so each step its mean inflow.
 */
export function fitRegimes(
  totals: readonly Totals[],
  names: readonly string[],
): Required<Omit<Regimes, "priceLimits">> {
  const count = names.length;
  const limits = totals.map((step) => limitsOf(step, count));
  const bands = totals.map(
    (step, index) => new Map([...step].map(([year, total]) => [year, bandOf(total, limits[index])])),
  );
  const shares = bands.map((step) =>
    names.map((_, regime) =>
      step.size > 0 ? [...step.values()].filter((band) => band === regime).length / step.size : 1 / count,
    ),
  );
  const square = (value: number): number[][] => names.map(() => names.map(() => value));
  const pooled = square(1);
  const counts = bands.slice(1).map((step, index) => {
    const pairs = square(0);
    for (const [year, next] of step) {
      const previous = bands[index].get(year);
      if (previous === undefined) continue;
      pairs[previous][next]++;
      pooled[previous][next]++;
    }
    return pairs;
  });
  const all = sum(pooled.flat());
  const transitions = counts.map((pairs, step) => {
    const smoothed = pairs.map((row, previous) =>
      row.map((seen, next) => seen + (count * pooled[previous][next]) / all),
    );
    return balanced(smoothed, shares[step], shares[step + 1]);
  });
  return { names, transitions, initial: shares[0], limits: limits.slice(1) };
}
