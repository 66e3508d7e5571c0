import { dateAt, dateToDay, type Problem } from "@headrace/core";

/** A cell or a heading that is there only with a calendar. */
export const dateCell = ({ calendar }: Problem, instant: number): string[] =>
  calendar ? [dateAt(calendar, instant)] : [];

export const dateHead = ({ calendar }: Problem, head = "date"): string[] => (calendar ? [head] : []);

/** The step in which a date falls, or a sentence that says why there is none. */
export function stepOn({ calendar, steps }: Problem, date: string): number | string {
  if (!calendar) return "This policy's study has no `calendar`, so its steps have no dates. Give the step's number.";
  if (Number.isNaN(dateToDay(date))) return `"${date}" is not a date. Write it as ${calendar.start}.`;
  const end = dateAt(calendar, steps);
  if (date < calendar.start || date >= end) {
    return `${date} is outside this policy's steps. Give a date from ${calendar.start}, and before ${end}.`;
  }
  let step = 0;
  while (dateAt(calendar, step + 1) <= date) step++;
  return step;
}
