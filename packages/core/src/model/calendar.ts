/** Puts dates on instants. */
export interface Calendar {
  /** The date of instant 0, as YYYY-MM-DD. */
  start: string;
  step: "month" | "week" | "day";
}

// A date is text, as YYYY-MM-DD. A day is a count of days since 1970-01-01. Months and their days count from 1.

const DAY_MS = 86_400_000;
/** The calendar repeats every 400 years, which have this many days. */
const CYCLE_DAYS = 146_097;

/** A month or a day that is out of range runs on into the next, or back into the last. */
export function partsToDay(year: number, month: number, dayOfMonth: number): number {
  // `Date.UTC` would read the years 0 to 99 as 1900 to 1999.
  return Date.UTC(year + 400, month - 1, dayOfMonth) / DAY_MS - CYCLE_DAYS;
}

export function dayToParts(day: number): { year: number; month: number; dayOfMonth: number } {
  const date = new Date(day * DAY_MS);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, dayOfMonth: date.getUTCDate() };
}

export function dayToDate(day: number): string {
  return new Date(day * DAY_MS).toISOString().slice(0, 10);
}

/** NaN for text that is not a date, such as 2027-02-30. */
export function dateToDay(date: string): number {
  const day = /^\d{4}-\d\d-\d\d$/.test(date) ? Date.parse(date) / DAY_MS : Number.NaN;
  return Number.isNaN(day) || dayToParts(day).dayOfMonth !== Number(date.slice(8)) ? Number.NaN : day;
}

function dayAt({ start, step }: Calendar, instant: number): number {
  const first = dateToDay(start);
  if (step !== "month") return first + instant * (step === "week" ? 7 : 1);
  const { year, month, dayOfMonth } = dayToParts(first);
  return Math.min(partsToDay(year, month + instant, dayOfMonth), partsToDay(year, month + instant + 1, 0));
}

/** As YYYY-MM-DD. A month that lacks the start's day takes its last. */
export function dateAt(calendar: Calendar, instant: number): string {
  return dayToDate(dayAt(calendar, instant));
}

export function daysIn(calendar: Calendar, step: number): number {
  return dayAt(calendar, step + 1) - dayAt(calendar, step);
}
