import { dateAt, dateToDay, type Path, type Season } from "@headrace/core";
import { type Faults, refuseAt } from "../faults";
import { lackingNumber } from "../lacking-number";
import { type Clock, calendarFor, instantDays, readDay, spanText } from "./clock";

export const run = (from: number, to: number): number[] =>
  Array.from({ length: to - from + 1 }, (_, index) => from + index);

/** The instants on either side of a value, which are the same if it is one. */
function instantsAround(value: unknown, clock: Clock, path: Path): [number, number] {
  const { steps } = clock;
  if (typeof value !== "string") {
    if (typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= steps) return [value, value];
    return refuseAt(path, `is ${value}, but instants run from 0 to ${steps}. Instant t is the start of step t.`);
  }
  const lacking = lackingNumber(value, path, `a whole number from 0 to ${steps}`);
  if (lacking) refuseAt(path, lacking);
  const day = readDay(value, path);
  const calendar = calendarFor(clock, path, "is a date");
  const days = instantDays(calendar, steps);
  if (day < days[0] || day > days[steps])
    refuseAt(path, `is ${value}, but ${spanText(calendar, steps)}. Give a date between the two.`);
  return [days.findLastIndex((each) => each <= day), days.findIndex((each) => each >= day)];
}

/** Warns of a date at one end of `during` that is over three days, and a quarter of a step, from the instant checked. */
function warnOfUnchecked(
  date: unknown,
  [checked, beyond]: number[],
  { calendar }: Clock,
  path: Path,
  faults: Faults,
): void {
  if (typeof date !== "string" || !calendar) return;
  const [inner, outer] = [dateAt(calendar, checked), dateAt(calendar, beyond)];
  const daysTo = (other: string): number => Math.abs(dateToDay(other) - dateToDay(inner));
  if (daysTo(date) <= Math.max(3, daysTo(outer) / 4)) return;
  faults.warn(
    path,
    `is ${date}, but storage is checked only between steps, and so ${checked < beyond ? "last" : "first"} on ${inner}. Write ${outer} to cover the other ${daysTo(date)} days, or ${inner} if that is meant.`,
  );
}

export function readSeason({ at, during }: Season, clock: Clock, path: Path, faults: Faults): Set<number> {
  const dates = (...instants: number[]): string =>
    instants.map((instant) => clock.calendar && dateAt(clock.calendar, instant)).join(" and ");
  if (at && during) refuseAt(path, "has both `at` and `during`. Keep one.");
  if (at) {
    return new Set(
      at.map((value, index) => {
        const where = [...path, "at", index];
        const [earlier, later] = instantsAround(value, clock, where);
        if (earlier === later) return earlier;
        return refuseAt(
          where,
          `is ${value}, in the middle of a step. The nearest instants are ${dates(earlier, later)}: give one of them.`,
        );
      }),
    );
  }
  if (!during) return refuseAt(path, "has no instants. Add `at: [...]` or `during: {from, to}`.");
  const where = [...path, "during"];
  const [before, from] = instantsAround(during.from, clock, [...where, "from"]);
  const [to, after] = instantsAround(during.to, clock, [...where, "to"]);
  if (from <= to) {
    warnOfUnchecked(during.from, [from, before], clock, [...where, "from"], faults);
    warnOfUnchecked(during.to, [to, after], clock, [...where, "to"], faults);
    return new Set(run(from, to));
  }
  return refuseAt(
    where,
    before === to && from === after
      ? `holds no instant. The nearest are ${dates(to, from)}: widen it to reach one.`
      : `runs from ${during.from} back to ${during.to}. For a season across the year's end, list its instants in \`at\`.`,
  );
}

/** The step that a number names, or that has a date. */
function stepAt(value: unknown, clock: Clock, path: Path): number {
  const { steps } = clock;
  if (typeof value !== "string") {
    if (typeof value === "number" && Number.isInteger(value) && value >= 0 && value < steps) return value;
    return refuseAt(path, `is ${value}, but this rule counts steps, which run from 0 to ${steps - 1}.`);
  }
  const [earlier] = instantsAround(value, clock, path);
  return Math.min(steps - 1, earlier);
}

/** For a season that names steps, the instants at which they end. It has every step with a day from `from` to `to`. */
export function readSteps({ at, during }: Season, clock: Clock, path: Path): Set<number> {
  if (at && during) refuseAt(path, "has both `at` and `during`. Keep one.");
  if (at) return new Set(at.map((value, index) => 1 + stepAt(value, clock, [...path, "at", index])));
  if (!during) return refuseAt(path, "has no steps. Add `at: [...]` or `during: {from, to}`.");
  const [from, to] = (["from", "to"] as const).map((key) => stepAt(during[key], clock, [...path, "during", key]));
  if (from > to)
    refuseAt(
      [...path, "during"],
      `runs from ${during.from} back to ${during.to}. For a season across the year's end, list its steps in \`at\`.`,
    );
  return new Set(run(from + 1, to + 1));
}
