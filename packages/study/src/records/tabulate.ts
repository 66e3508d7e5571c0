import { type Calendar, dateToDay, daysIn, dayToDate } from "@headrace/core";
import type { Series } from "@headrace/records";
import type { YearTable } from "../definition";
import { periodsByYear, yearOf } from "./years";

const LISTED = 4;
const FINEST_FIRST = ["day", "week", "month"];

function listed(periods: ReadonlySet<number>, step: string): string {
  const dates = [...periods]
    .sort((a, b) => a - b)
    .slice(0, LISTED)
    .map(dayToDate);
  return `${periods.size} ${step}${periods.size > 1 ? "s" : ""} (from ${dates.join(", ")}${periods.size > LISTED ? ", ..." : ""})`;
}

/** A series on the study's steps, year by year. Each warning follows the record's name. */
export function tabulate(series: Series, calendar: Calendar, steps: number): { table: YearTable; warnings: string[] } {
  const periodsOf = periodsByYear(calendar, steps);
  const lengths = Array.from({ length: steps + 1 }, (_, index) => daysIn(calendar, index - 1));
  const [first, end] = [dateToDay(series.from), dateToDay(series.to) + 1];
  const [dropped, patched] = [new Set<number>(), new Set<number>()];

  function cell([from, to]: [number, number], index: number): number | null {
    if (to <= first || from >= end) return null;
    const { value, coverage } = series.over(dayToDate(from), dayToDate(to));
    if (value === undefined) {
      // The record's own two ends are no gap.
      if (index > 0 && from >= first && to <= end) dropped.add(from);
      return null;
    }
    if (index > 0 && coverage < 1) patched.add(from);
    return series.kind === "price" ? value : Number(((value * lengths[index]) / (to - from)).toPrecision(13));
  }

  const years: YearTable["years"] = {};
  const reach = Math.ceil(lengths.reduce((a, b) => a + b) / 365);
  for (let year = Math.max(0, yearOf(series.from) - reach); year <= yearOf(series.to); year++) {
    const row = periodsOf(year).map(cell);
    if (row.some((value, index) => index > 0 && value !== null)) years[year] = row;
  }
  const { step } = calendar;
  const warnings: string[] = [];
  if (dropped.size > 0) warnings.push(`has too little data in ${listed(dropped, step)}, left out of the fit.`);
  if (patched.size > 0)
    warnings.push(`has short gaps in ${listed(patched, step)}, counted at the mean of the rest of the ${step}.`);
  if (FINEST_FIRST.indexOf(series.resolution) > FINEST_FIRST.indexOf(step)) {
    warnings.push(
      `has one value a ${series.resolution}, so its ${step}s vary less than real ones. Use a finer record, or longer steps.`,
    );
  }
  return { table: { ...calendar, years }, warnings };
}

/** The prices of each block of the table's periods. */
export function tabulateBlocks(
  series: Series,
  { years, ...calendar }: YearTable,
  steps: number,
  count: number,
): YearTable["blocks"] {
  const periodsOf = periodsByYear(calendar, steps);
  const blocksIn = (year: string): number[][] =>
    periodsOf(Number(year))
      .slice(1)
      .map(
        ([from, to], step) =>
          (years[year][step + 1] === null ? undefined : series.blocksOver?.(dayToDate(from), dayToDate(to), count)) ??
          [],
      );
  return Object.fromEntries(Object.keys(years).map((year) => [year, blocksIn(year)]));
}

/** Whether each step of a calendar holds several of a series' values. */
export const isFiner = ({ resolution }: Series, { step }: Calendar): boolean =>
  FINEST_FIRST.indexOf(resolution) < FINEST_FIRST.indexOf(step);
