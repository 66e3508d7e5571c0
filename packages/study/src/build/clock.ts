import { type Calendar, dateAt, dateToDay, daysIn, type Path } from "@headrace/core";
import type { StudyDefinition } from "../definition";
import { type Faults, refuseAt } from "../faults";

/** A study's steps, and their dates if it has any. */
export interface Clock {
  steps: number;
  calendar?: Calendar;
}

/** In days since 1970. */
export function readDay(date: string, path: Path): number {
  const day = dateToDay(date);
  if (Number.isNaN(day)) {
    refuseAt(path, `is "${date}", which is not a date. Write one as year-month-day, such as 2027-07-01.`);
  }
  return day;
}

/** The calendar, which the value at `path` cannot do without. */
export function calendarFor({ calendar }: Clock, path: Path, what: string): Calendar {
  return (
    calendar ??
    refuseAt(path, `${what}, which needs a calendar. Add one, such as \`calendar: {start: 2027-01-01, step: month}\`.`)
  );
}

/** The day of each instant. */
export function instantDays(calendar: Calendar, steps: number): number[] {
  const days = [dateToDay(calendar.start)];
  for (let step = 0; step < steps; step++) days.push(days[step] + daysIn(calendar, step));
  return days;
}

export const spanText = (calendar: Calendar, steps: number): string =>
  `the study runs from ${calendar.start} to ${dateAt(calendar, steps)}`;

/** Undefined if the steps or the calendar are at fault, so that nothing that hangs on them can be checked. */
export function buildClock({ steps, calendar }: StudyDefinition, faults: Faults): Clock | undefined {
  if (!faults.isSound("steps") || !faults.isSound("calendar")) return undefined;
  return faults.attempt(() => {
    if (!calendar) return { steps };
    const [path, { start }] = [["calendar", "start"], calendar];
    readDay(start, path);
    // So that the year of every instant has four digits.
    if (start < "0001" || start >= "9000") refuseAt(path, `is ${start}. Give a date in the years 1 to 8999.`);
    return { steps, calendar };
  });
}

/** The step in which a date falls, or a sentence that says why there is none. */
export function stepOn({ calendar, steps }: Clock, date: string): number | string {
  if (!calendar) return "The study has no `calendar`, so its steps have no dates. Give the step's number.";
  if (Number.isNaN(dateToDay(date))) return `"${date}" is not a date. Write it as ${calendar.start}.`;
  const end = dateAt(calendar, steps);
  if (date < calendar.start || date >= end) {
    return `${date} is outside the study's steps. Give a date from ${calendar.start}, and before ${end}.`;
  }
  let step = 0;
  while (dateAt(calendar, step + 1) <= date) step++;
  return step;
}
