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
    ...records.flatMap(([name, given]) =>
      [given].flat().map(
        (record, index): NamedRecord => ({
          record,
          path: ["inflows", "records", name, ...(Array.isArray(given) ? [index] : [])],
          kind: "inflow",
        }),
      ),
    ),
    ...(prices?.record ? [{ record: prices.record, path: ["prices", "record"], kind: "price" } as const] : []),
  ];
}

/** The years of a list such as "1989,2003-2005", or undefined if it is not one. */
export function parseYears(text: string): number[] | undefined {
  const years: number[] = [];
  for (const part of text.split(",")) {
    const [, first, last = first] = /^\s*(\d{1,4})(?:\s*[-:]\s*(\d{1,4}))?\s*$/.exec(part) ?? [];
    if (!(Number(first) <= Number(last))) return undefined;
    for (let year = Number(first); year <= Number(last); year++) years.push(year);
  }
  return years;
}

/** The years of a record's table that its `years` choose. */
export function chosenYears({ table, years }: RecordDefinition): string[] {
  const wanted = years === undefined ? undefined : new Set(parseYears([years].flat().join()));
  return Object.keys(table?.years ?? {}).filter((year) => wanted?.has(Number(year)) ?? true);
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

/** A record's chosen years and scaled values, once its table is known to be that of this study's steps. */
export function yearsOf(record: RecordDefinition, clock: Clock, path: Path): YearTable["years"] {
  const { table, years, scale = 1 } = record;
  const { start, step } = calendarFor(clock, path, "is a record");
  if (!table) return refuseAt(path, "has not been read. Open the study with `loadStudy` or `readStudy`.");
  const fits = Object.entries(table.years).every(([year, row]) => /^\d+$/.test(year) && row.length === clock.steps + 1);
  if (!fits || table.start !== start || table.step !== step) {
    refuseAt(
      [...path, "table"],
      "was made for another calendar or number of steps. Remove it, and load the study again.",
    );
  }
  if (years !== undefined && !parseYears([years].flat().join()))
    refuseAt([...path, "years"], `is "${years}". List years, or runs of them, as 1989,2003-2005.`);
  const [chosen, all] = [chosenYears(record), Object.keys(table.years)];
  if (chosen.length === 0 && all.length > 0)
    refuseAt(
      [...path, "years"],
      `is "${years}", and the record has none of them. Choose from ${all[0]} to ${all.at(-1)}.`,
    );
  return Object.fromEntries(chosen.map((year) => [year, table.years[year].map((value) => value && value * scale)]));
}
