import { recordSpans, type Study } from "@headrace/study";
import { plural } from "./text";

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
