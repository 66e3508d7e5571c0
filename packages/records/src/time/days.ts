import { dayToParts, partsToDay } from "@headrace/core";

/** Times are minutes since 1970 on the record's own clock, and days are counted from the same moment. */
export const DAY = 1440;

/** NaN for a date that does not exist, or whose year no record can have. */
export function realDay(year: number, month: number, day: number): number {
  const valid = year >= 1000 && year < 2500 && month >= 1 && month <= 12 && day >= 1;
  const count = partsToDay(year, month, day);
  return valid && (day <= 28 || count < partsToDay(year, month + 1, 1)) ? count : Number.NaN;
}

/** The first day of a day's month, or of a later month. */
export function monthStart(day: number, later = 0): number {
  const { year, month } = dayToParts(day);
  return partsToDay(year, month + later, 1);
}

export const mondayOf = (day: number): number => day - ((((day + 3) % 7) + 7) % 7);

/** The Monday of an ISO week, and NaN for a week that the year lacks. */
export function weekStart(year: number, week: number): number {
  const monday = mondayOf(realDay(year, 1, 4)) + 7 * (week - 1);
  return week >= 1 && monday < mondayOf(partsToDay(year + 1, 1, 4)) ? monday : Number.NaN;
}

/** Clocks change on Sundays in spring and autumn, in either hemisphere. */
export const mayChangeClocks = (day: number): boolean =>
  day - mondayOf(day) === 6 && [2, 3, 4, 9, 10, 11].includes(dayToParts(day).month);
