// A historical year is the study's own dates, moved by a whole number of years.
import { type Calendar, dateAt, dateToDay, dayToParts, type Path, partsToDay } from "@headrace/core";
import { type Clock, calendarFor } from "../build/clock";
import { isRecord, type RecordDefinition, type StudyDefinition, type YearTable } from "../definition";
import { refuseAt } from "../faults";

export interface NamedRecord {
  record: RecordDefinition;
  path: Path;
  kind: "inflow" | "price";
}

export const yearOf = (date: string): number => Number(date.slice(0, 4));

/** Safe on a study that has not been checked. */
export function recordsIn({ inflows, prices }: StudyDefinition): NamedRecord[] {
  const records = isRecord(inflows?.records) ? Object.entries(inflows.records) : [];
  return [
    ...records.map(([name, record]): NamedRecord => ({ record, path: ["inflows", "records", name], kind: "inflow" })),
    ...(prices?.record ? [{ record: prices.record, path: ["prices", "record"], kind: "price" } as const] : []),
  ];
}

/** For a historical year, the days [from, to) since 1970 of the step before it, and then of each step. */
export function periodsByYear(calendar: Calendar, steps: number): (year: number) => [number, number][] {
  const dates = Array.from({ length: steps + 2 }, (_, index) => dayToParts(dateToDay(dateAt(calendar, index - 1))));
  return (year) => {
    const shift = year - yearOf(calendar.start);
    const days = dates.map((date) => partsToDay(date.year + shift, date.month, date.dayOfMonth));
    // In a year that lacks 29 February, that day falls on 1 March. If it is a step, it takes the 28th.
    return days.slice(1).map((to, index) => [Math.min(days[index], to - 1), to]);
  };
}

/** A record's table, once it is known to be that of this study's steps. */
export function yearsOf({ table }: RecordDefinition, clock: Clock, path: Path): YearTable["years"] {
  const { start, step } = calendarFor(clock, path, "is a record");
  if (!table) return refuseAt(path, "has not been read. Open the study with `loadStudy` or `readStudy`.");
  const fits = Object.entries(table.years).every(([year, row]) => /^\d+$/.test(year) && row.length === clock.steps + 1);
  if (!fits || table.start !== start || table.step !== step) {
    refuseAt(
      [...path, "table"],
      "was made for another calendar or number of steps. Remove it, and load the study again.",
    );
  }
  return table.years;
}
