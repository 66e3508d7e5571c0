// Forward curves and ensembles are read at the study's own dates, and not year by year.
import { type Calendar, dateAt, dateToDay, daysIn, dayToDate, isFlow, type Path, WATER_UNITS } from "@headrace/core";
import type { Series } from "@headrace/records";
import { type Clock, calendarFor } from "../build/clock";
import { type DatedFile, isRecord, type StudyDefinition } from "../definition";
import { refuseAt } from "../faults";

export interface NamedFile {
  dated: DatedFile;
  path: Path;
  kind: "inflow" | "price";
}

export const isDated = (given: unknown): given is DatedFile => isRecord(given) && "file" in given;

/** Safe on a study that has not been checked. */
export function datedIn({ inflows, prices }: StudyDefinition): NamedFile[] {
  const forecasts = isRecord(inflows?.forecast) ? Object.entries(inflows.forecast) : [];
  return [
    ...forecasts.flatMap(([name, dated]): NamedFile[] =>
      isDated(dated) ? [{ dated, path: ["inflows", "forecast", name], kind: "inflow" }] : [],
    ),
    ...(isDated(prices?.forward)
      ? [{ dated: prices.forward, path: ["prices", "forward"], kind: "price" } as const]
      : []),
  ];
}

/** By step; null where the series does not cover it. */
export function valuesAt(series: Series, calendar: Calendar, steps: number): (number | null)[] {
  const flows = WATER_UNITS.some((unit) => unit === series.unit && isFlow(unit));
  return Array.from({ length: steps }, (_, step) => {
    const from = dateAt(calendar, step);
    if (series.count > 1 || series.from !== from || series.to !== from)
      return series.over(from, dateAt(calendar, step + 1)).value ?? null;
    // One row shows no spacing, and is read as one day. On a step's first day it stands for that step.
    const { value } = series.over(from, dayToDate(dateToDay(from) + 1));
    return value === undefined ? null : value * (flows ? daysIn(calendar, step) : 1);
  });
}

/** By column and step, once the table is known to be that of this study's steps. */
export function columnsOf({ table, scale = 1 }: DatedFile, clock: Clock, path: Path): (number | null)[][] {
  const { start, step } = calendarFor(clock, path, "is a dated file");
  if (!table) return refuseAt(path, "has not been read. Open the study with `loadStudy` or `readStudy`.");
  if (table.start !== start || table.step !== step || table.columns.some(({ length }) => length !== clock.steps)) {
    refuseAt(
      [...path, "table"],
      "was made for another calendar or number of steps. Remove it, and load the study again.",
    );
  }
  return table.columns.map((column) => column.map((value) => value && value * scale));
}

/** Such as "The file runs from 2027-01-01 to 2027-06-30". */
export const coverText = ({ table }: DatedFile): string =>
  table?.span ? `The file runs from ${table.span.join(" to ")}` : "Its table has gaps";
