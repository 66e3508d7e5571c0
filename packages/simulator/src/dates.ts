import { dateAt, type Problem } from "@headrace/core";

/** To spread into a result: the date of an instant, where there is a calendar. */
export const dated = ({ calendar }: Problem, instant: number): { date?: string } =>
  calendar ? { date: dateAt(calendar, instant) } : {};
