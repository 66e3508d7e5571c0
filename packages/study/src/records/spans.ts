import type { StudyDefinition } from "../definition";
import { chosenYears, recordsIn } from "./years";

/** What a record gave a study. `years` counts those with a value in some step. */
export interface RecordSpan {
  /** Absent for the prices. */
  dam?: string;
  file: string;
  years: number;
  first: number;
  last: number;
}

/** Undefined for a study without records. */
export function recordSpans({ definition }: { definition: StudyDefinition }): RecordSpan[] | undefined {
  const spans = recordsIn(definition).map(({ record, path, kind }): RecordSpan => {
    const years = chosenYears(record)
      .filter((year) => record.table?.years[year].slice(1).some((value) => value !== null))
      .map(Number);
    const dam = kind === "inflow" ? `${path[2]}` : undefined;
    return { dam, file: record.file, years: years.length, first: Math.min(...years), last: Math.max(...years) };
  });
  return spans.length > 0 ? spans : undefined;
}
