import type { Study, StudyDefinition } from "@headrace/study";
import { plural } from "./text";

type RecordDefinition = NonNullable<StudyDefinition["prices"]["record"]>;

/** What a record gave a study. `years` counts those with a value in some step. */
export interface RecordSpan {
  /** Absent for the prices. */
  dam?: string;
  file: string;
  years: number;
  first: number;
  last: number;
}

export function recordsOf({
  definition: { inflows, prices },
}: Pick<Study, "definition">): { dam?: string; record: RecordDefinition }[] {
  return [
    ...Object.entries(inflows.records ?? {}).map(([dam, record]) => ({ dam, record })),
    ...(prices.record ? [{ record: prices.record }] : []),
  ];
}

/** Undefined for a study without records. */
export function recordSpans(study: Study): RecordSpan[] | undefined {
  const spans = recordsOf(study).map(({ dam, record: { file, table } }): RecordSpan => {
    const years = Object.entries(table?.years ?? {})
      .filter(([, [_before, ...steps]]) => steps.some((value) => value !== null))
      .map(([year]) => Number(year));
    return { dam, file, years: years.length, first: Math.min(...years), last: Math.max(...years) };
  });
  return spans.length > 0 ? spans : undefined;
}

/** One line for each file and span, however many dams share them. */
export function describeRecords(study: Study): string[] {
  const groups = new Map<string, string[]>();
  for (const { dam, file, years, first, last } of recordSpans(study) ?? []) {
    const source = `${dam === undefined ? "Prices" : "Inflows"}\n${plural(years, "year")}, ${first} to ${last}, from ${file}`;
    groups.set(source, [...(groups.get(source) ?? []), ...(dam === undefined ? [] : [dam])]);
  }
  const { length: all } = study.problem.dams;
  return [...groups].map(([source, dams]) =>
    source.replace("\n", dams.length === 0 || dams.length === all ? ": " : ` of ${dams.join(", ")}: `),
  );
}
