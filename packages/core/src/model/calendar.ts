/** Puts dates on instants. */
export interface Calendar {
  /** The date of instant 0, as YYYY-MM-DD. */
  start: string;
  step: "month" | "week" | "day";
}

const DAY_MS = 86_400_000;

function timeAt({ start, step }: Calendar, instant: number): number {
  const date = new Date(`${start}T00:00:00Z`);
  if (step !== "month") return date.getTime() + instant * (step === "week" ? 7 : 1) * DAY_MS;
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + instant + 1, 0);
  return date.setUTCDate(Math.min(day, date.getUTCDate()));
}

/** As YYYY-MM-DD. A month that lacks the start's day takes its last. */
export function dateAt(calendar: Calendar, instant: number): string {
  return new Date(timeAt(calendar, instant)).toISOString().slice(0, 10);
}

export function daysIn(calendar: Calendar, step: number): number {
  return (timeAt(calendar, step + 1) - timeAt(calendar, step)) / DAY_MS;
}
