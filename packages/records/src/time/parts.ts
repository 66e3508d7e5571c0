import { dayToParts, partsToDay } from "@headrace/core";
import { monthNamed } from "../cells/months";
import type { Stamp } from "../cells/stamp";
import type { Reader } from "../reader";
import { commonest } from "../sheet/sheet";
import type { Across } from "../table/melt";
import { cellsOf, type Table } from "../table/table";
import { says } from "../words";
import type { TimeColumns } from "./columns";

const whole = (cell = ""): number => Number.parseInt(cell.replace(/^([12])[.,\s](?=[089]\d\d$)/, "$1"), 10);

/** The month in which a table's years begin. */
function firstMonth(years: readonly number[], months: readonly number[]): number {
  const follows = (later: number, earlier: number): boolean =>
    years[later] === years[earlier] + 1 && months[later] === (months[earlier] % 12) + 1;
  const turns = months.filter((_, k) => follows(k, k - 1) || follows(k, k + 1));
  return commonest(turns) ?? 1;
}

/** Whether a year that begins in `month` is named after the calendar year in which it ends. */
function namedByEnd(table: Table, column: number, month: number, reader: Reader): boolean {
  if (/[-/–]/.test(table.rows[0][column])) return false;
  if (reader.options.waterYear) return reader.options.waterYear === "end";
  const [start, end] = ["start", "end"].map((each) => reader.option("waterYear", each));
  if (month >= 9 && [table.names[column], ...table.notes].some((text) => says.waterYear(text) && says.year(text))) {
    reader.warn(`Each water year was taken to be named after the year in which it ends. If not, give ${start}.`);
    return true;
  }
  const cure = `Give ${start} if each is named after the calendar year in which it starts, or else ${end}.`;
  throw reader.refusal(`The years here begin in month ${month}. ${cure}`, table.lines[0]);
}

/** Stamps from separate columns for the year, and the month, the week or the day. */
export function stampsFromParts(
  table: Table,
  time: TimeColumns & { year: number },
  across: Across | undefined,
  reader: Reader,
): (Stamp | undefined)[] {
  const numbers = (column?: number): number[] =>
    column === undefined
      ? []
      : cellsOf(table.rows, column).map((cell) => whole(cell) || (monthNamed(cell) ?? whole(cell)));
  const [years, months, weeks, days] = [time.year, time.month, time.week, time.day].map(numbers);
  const turning =
    across?.part === "month" &&
    across.numbers.some((month, k) => month < across.numbers[k - 1]) &&
    across.numbers.every((month, k) => k === 0 || month === (across.numbers[k - 1] % 12) + 1);
  const first = across?.part === "month" ? (turning ? across.numbers[0] : 1) : firstMonth(years, months);
  const back = first > 1 && namedByEnd(table, time.year, first, reader) ? 1 : 0;
  return years.map((year, index): Stamp | undefined => {
    const [month, week, day = 1] = [months[index], weeks[index], days[index]];
    if (Number.isNaN(year + (month ?? 0) + (week ?? 0) + day)) return undefined;
    if (week !== undefined) return { form: "week", a: year, b: week, c: 1 };
    if (month !== undefined)
      return { form: days.length ? "ymd" : "month", a: year - back + (month < first ? 1 : 0), b: month, c: day };
    const date = dayToParts(partsToDay(year, 1, day));
    return {
      form: "ymd",
      a: year,
      b: date.year === year ? date.month : 0,
      c: date.dayOfMonth,
    };
  });
}
