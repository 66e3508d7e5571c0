import { type Calendar, dayToDate } from "@headrace/core";
import { dayFrom, type Series } from "./series";
import { mondayOf, monthStart } from "./time/days";

export interface Periods {
  /** `value` is in hm3, or is a mean price per MWh. `coverage` is the share of the period that has data. */
  periods: { start: string; value: number; coverage: number }[];
  /** The periods within the series' span that have too little data. */
  omitted: { start: string; coverage: number }[];
}

/** A series by calendar month, by ISO week or by day. */
export function periodsOf(series: Series, step: Calendar["step"]): Periods {
  const [first, last] = [dayFrom(series.from), dayFrom(series.to)];
  const result: Periods = { periods: [], omitted: [] };
  let day = step === "month" ? monthStart(first) : step === "week" ? mondayOf(first) : first;
  while (day <= last) {
    const start = dayToDate(day);
    day = step === "month" ? monthStart(day, 1) : day + (step === "week" ? 7 : 1);
    const { value, coverage } = series.over(start, dayToDate(day));
    if (value === undefined) result.omitted.push({ start, coverage });
    else result.periods.push({ start, value, coverage });
  }
  return result;
}
