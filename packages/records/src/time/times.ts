import { dayToDate, dayToParts } from "@headrace/core";
import { parseClock, type Stamp } from "../cells/stamp";
import { quote, type Reader } from "../reader";
import type { Across } from "../table/melt";
import { cellsOf, mostly, type Table } from "../table/table";
import { says } from "../words";
import { periodNumber, type TimeColumns } from "./columns";
import { DAY, realDay } from "./days";
import { type DateOrder, daysOf, settleOrder, yearOf } from "./order";
import { stampsFromParts } from "./parts";

/** When each row is. */
export interface Times {
  /** In minutes, and NaN for a row without a date. */
  at: Float64Array;
  /** The day on which each row's interval ends, where the file says. */
  ends?: Float64Array;
  /** Set if the dates themselves are months or weeks. */
  grain?: "month" | "week";
  /** Whether a time marks the end of its interval. */
  closing: boolean;
  /** Whether midnight is written 24:00, so that it belongs to the day before. */
  late: boolean;
  utc: boolean;
  order?: DateOrder;
}

/** Minutes after midnight, from a column of times or of numbered periods. `closing` is set where the cells tell. */
function minutesOf(cells: readonly string[]): { minutes: number[]; closing?: boolean } {
  const distinct = [...new Set(cells)];
  const read = (parse: (cell: string) => number): number[] => {
    const known = new Map(distinct.map((cell) => [cell, parse(cell)]));
    return cells.map((cell) => known.get(cell) ?? Number.NaN);
  };
  // A spreadsheet holds a time as a share of a day.
  if (mostly(distinct, (cell) => /^0([.,]\d+)?$|^1$/.test(cell)) && distinct.some((cell) => cell.length > 4))
    return { minutes: read((cell) => Math.round(DAY * Number(cell.replace(",", ".")))) };
  if (mostly(distinct, (cell) => periodNumber(cell) <= 300 && !/^0\d\d/.test(cell))) {
    const numbers = distinct.map(periodNumber).filter(Number.isFinite);
    const [first, last] = [Math.min(1, ...numbers), Math.max(...numbers)];
    const length = last <= 26 ? 60 : last <= 50 ? 30 : last <= 100 ? 15 : 5;
    // The periods that a clock change adds stay in their day, as the repeat of a night hour.
    const start = (cell: string): number => {
      const minute = (periodNumber(cell) - first) * length;
      return minute < DAY ? minute : minute - DAY + 120;
    };
    return { minutes: read(start), closing: false };
  }
  const ranges = mostly(distinct, (cell) => /\d\s?[-–]\s?\d/.test(cell));
  const clock = (cell: string): number =>
    parseClock(/^\d+$/.test(cell) ? cell.padStart(4, "0").replace(/..$/, ":$&") : cell)?.minute ??
    (/\d/.test(cell) ? Number.NaN : 0);
  return { minutes: read(clock), closing: ranges ? false : undefined };
}

/** Dates that were turned into a western local time, as 2020-01-02 is into 2020-01-01T19:00-05:00. */
function isUniversalMidnight(text: string): boolean {
  const [, hour, behind] = /[T ](\d\d):00(?::00(?:\.0+)?)?-(\d\d):?00$/.exec(text) ?? [];
  return Number(hour) + Number(behind) === 24 && hour !== "24";
}

/** From minutes, or from the numbers of an hour's halves, quarters or twelfths. */
function minutesInHour(cells: readonly string[]): number[] {
  const numbers = cells.map(Number);
  const distinct = [...new Set(numbers)];
  const counted =
    [2, 4, 12].includes(distinct.length) && distinct.every((each) => each >= 1 && each <= distinct.length);
  return counted ? numbers.map((number) => ((number - 1) * 60) / distinct.length) : numbers;
}

export function readTimes(
  table: Table,
  time: TimeColumns,
  across: Across | undefined,
  hasValue: (index: number) => boolean,
  reader: Reader,
): Times {
  const { rows, lines, labels, notes } = table;
  const { year, date = year ?? 0 } = time;
  const texts = cellsOf(rows, date);
  const stamps = year === undefined ? texts.map(time.parse) : stampsFromParts(table, { ...time, year }, across, reader);
  const order = settleOrder(stamps, { texts, lines, hints: [...labels[date], ...notes] }, reader);
  const days = daysOf(stamps, order);
  if (year === undefined && time.day !== undefined) {
    for (const [index, cell] of cellsOf(rows, time.day).entries()) {
      const known = dayToParts(days[index]);
      days[index] = realDay(known.year, known.month, Number.parseInt(cell, 10));
    }
  }
  const short = stamps.findIndex((stamp, index) => stamp && yearOf(stamp, order) < 100 && !Number.isNaN(days[index]));
  if (short >= 0) reader.warn(`Years have two digits: ${quote(texts[short])} was read as ${dayToDate(days[short])}.`);

  const clock = time.hour === undefined ? undefined : minutesOf(cellsOf(rows, time.hour));
  const extra = time.minute === undefined ? undefined : minutesInHour(cellsOf(rows, time.minute));
  const shifted = texts.every(isUniversalMidnight);
  if (shifted) reader.warn("Each time is midnight in UTC, and was given its date in UTC.");
  const at = new Float64Array(rows.length);
  const undated = [...table.undated];
  let [midnights, lateMidnights] = [0, 0];
  for (let index = 0; index < rows.length; index++) {
    const written = (clock ? clock.minutes[index] : (stamps[index]?.minute ?? 0)) + (extra?.[index] ?? 0);
    // Spreadsheets turn 01:00 into 00:59:59.997, and some intervals start at 06:00:01.
    const minute = written % 1 > 0.98 || written % 1 < 0.02 ? Math.round(written) : written;
    if (written === 0) midnights++;
    if (minute === DAY) lateMidnights++;
    at[index] = days[index] * DAY + (shifted ? DAY : minute);
    if (!Number.isNaN(at[index]) || !hasValue(index)) continue;
    if (!stamps[index]) undated.push(lines[index]);
    else {
      const parts = [date, time.month, time.week, time.day, time.hour].flatMap(
        (column) => rows[index][column ?? -1] ?? [],
      );
      const cure = order
        ? `Mend it, or give another ${reader.option("dateOrder")} than ${order}.`
        : "Mend it, or remove its value.";
      throw reader.refusal(`There is no such date or time as ${quote(parts.join(" "))}. ${cure}`, lines[index]);
    }
  }
  if (undated.length > 0) {
    const more = undated.length > 1 ? `, and so were ${undated.length - 1} more` : "";
    reader.warn(`Line ${undated[0]} has no date that can be read. It was left out${more}.`);
  }

  const heading = labels[time.hour ?? date].join(" ");
  const endStamps =
    time.end === undefined ? stamps.map((stamp) => stamp?.end) : cellsOf(rows, time.end).map(time.parse);
  const form = stamps.find(Boolean)?.form;
  const coarse = (form === "month" || form === "week") && time.day === undefined;
  const uniform = stamps.every((stamp?: Stamp) => !stamp || stamp.form === form);
  return {
    at,
    ends: endStamps.some(Boolean) ? daysOf(endStamps, order) : undefined,
    grain: coarse && uniform ? form : undefined,
    closing: clock?.closing ?? (lateMidnights > midnights || (says.end(heading) && !says.start(heading))),
    late: lateMidnights > rows.length / 2,
    utc: says.universal(heading) || stamps.some((stamp) => stamp?.utc),
    order,
  };
}
