import type { YearTable } from "../definition";

type Years = YearTable["years"];

export interface HistoricalYear {
  /** The year that it starts in. */
  year: number;
  /** By step, then by dam, in hm3. */
  inflows: number[][];
  /** By step; undefined where no record has one. */
  prices: (number | undefined)[];
}

/** A study's records, side by side. */
export interface Past {
  /** Those that any record has, oldest first. */
  years: number[];
  /** Of all dams, or undefined if one has a gap. Step -1 is the one before the year. */
  inflows(year: number, step: number): number[] | undefined;
  price(year: number, step: number): number | undefined;
}

/** A dam's record, or its known inflow in each step. */
export type DamPast = { years: Years } | { known: number[] };

export function pastOf(dams: readonly DamPast[], prices: Years = {}): Past {
  const labels = [prices, ...dams.map((dam) => ("years" in dam ? dam.years : {}))].flatMap(Object.keys);
  return {
    years: [...new Set(labels)].map(Number).sort((a, b) => a - b),
    inflows(year, step) {
      const volumes = dams.map((dam) => ("years" in dam ? dam.years[year]?.[step + 1] : dam.known.at(step)));
      return volumes.every((volume) => typeof volume === "number") ? volumes : undefined;
    },
    price: (year, step) => prices[year]?.[step + 1] ?? undefined,
  };
}

export function completeYears(past: Past, steps: number): HistoricalYear[] {
  return past.years.flatMap((year) => {
    const inflows = Array.from({ length: steps }, (_, step) => past.inflows(year, step));
    if (!inflows.every((volumes) => volumes !== undefined)) return [];
    return [{ year, inflows, prices: inflows.map((_, step) => past.price(year, step)) }];
  });
}
