import { type Delay, daysIn, type Path } from "@headrace/core";
import type { Amount } from "../definition";
import { refuseAt } from "../faults";
import { NUMBER_AND_UNIT } from "./amounts";
import { type Clock, calendarFor } from "./clock";

const DAYS: Record<string, number> = {
  min: 1 / 1440,
  h: 1 / 24,
  hour: 1 / 24,
  hours: 1 / 24,
  d: 1,
  day: 1,
  days: 1,
  week: 7,
  weeks: 7,
};

/** In steps, for water that is sent in each step. A time is counted in the length of that step. */
function lengthsOf(given: Amount, clock: Clock, path: Path): number[] {
  if (typeof given === "number") return new Array<number>(clock.steps).fill(given);
  const [, digits, unit = ""] = NUMBER_AND_UNIT.exec(given) ?? [];
  if (!Object.hasOwn(DAYS, unit) || !(Number(digits) >= 0))
    refuseAt(path, `is "${given}". Write a number of steps, or a time such as 36 h or 2 days.`);
  const calendar = calendarFor(clock, path, `is the time "${given}"`);
  return Array.from({ length: clock.steps }, (_, step) => (Number(digits) * DAYS[unit]) / daysIn(calendar, step));
}

/** Undefined for none. Of 1.25 steps, three quarters arrive one step later and a quarter two steps later. */
export function delayOf(given: Amount | undefined, clock: Clock, path: Path): Delay | undefined {
  const lengths = lengthsOf(given ?? 0, clock, path).map((length) => Math.round(length * 1e12) / 1e12);
  const longest = Math.max(...lengths);
  if (longest > clock.steps)
    refuseAt(
      path,
      `is ${Number(longest.toPrecision(4))} steps, longer than the study's ${clock.steps}. Shorten it, or add steps. A bare number counts steps; for a time, write 36 h or 2 days.`,
    );
  if (longest === 0) return undefined;
  return lengths.map((length) => {
    const [steps, later] = [Math.floor(length), length % 1];
    return [{ steps, share: 1 - later }, ...(later > 0 ? [{ steps: steps + 1, share: later }] : [])];
  });
}
