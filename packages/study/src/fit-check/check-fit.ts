import type { Study } from "../study";
import { sum } from "../sum";
import type { Fit, SeriesFit } from "./fit";
import { stepFits } from "./moments";
import { type LoneRecord, subjectOfRecord } from "./of-record";
import { subjectsOfStudy } from "./of-study";
import { runFits } from "./runs";
import { type Reading, STEPS_A_YEAR, type Subject } from "./subject";

function seriesOf(subject: Subject, seed: number): SeriesFit[] {
  const { kind, memory, model, calendar, years, dams } = subject;
  const readings: Reading[] = [
    sum,
    ...dams.map(
      ({ index }): Reading =>
        (values) =>
          values[index],
    ),
  ];
  const runs = runFits(subject, readings, seed);
  const length = Math.min(model.outcomes.length, STEPS_A_YEAR[calendar.step]);
  return readings.map((read, series) => ({
    kind,
    ...(series > 0 && { dam: dams[series - 1].name }),
    memory,
    regimes: model.initial.length,
    steps: stepFits(subject, read),
    driestRuns: runs[series],
    recorded: years
      .map((year) => ({
        year,
        values: Array.from({ length }, (_, step) => {
          const values = subject.recorded(year, step);
          return values ? read(values) : null;
        }),
      }))
      .filter(({ values }) => values.some((value) => value !== null)),
  }));
}

/**
 * Sets a model beside its record: a study's own model, or the built-in memory for a record on its own. A study is judged
 * without what it knows of this year, such as `today` and forecasts. Undefined for a study without records.
 */
export function checkFit(study: Study, options?: { seed?: number }): Fit | undefined;
export function checkFit(record: LoneRecord, options?: { seed?: number }): Fit;
export function checkFit(given: Study | LoneRecord, { seed = 1 }: { seed?: number } = {}): Fit | undefined {
  if ("series" in given) {
    const subject = subjectOfRecord(given);
    return "model" in subject
      ? { calendar: subject.calendar, seed, without: [], series: seriesOf(subject, seed) }
      : { ...subject, seed, without: [], series: [] };
  }
  const { subjects, without } = subjectsOfStudy(given);
  if (subjects.length === 0) return undefined;
  return { calendar: subjects[0].calendar, seed, without, series: subjects.flatMap((each) => seriesOf(each, seed)) };
}
