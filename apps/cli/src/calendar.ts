import { dateAt, type Problem } from "@headrace/core";

/** A cell or a heading that is there only with a calendar. */
export const dateCell = ({ calendar }: Problem, instant: number): string[] =>
  calendar ? [dateAt(calendar, instant)] : [];

export const dateHead = ({ calendar }: Problem, head = "date"): string[] => (calendar ? [head] : []);
