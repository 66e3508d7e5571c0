import { monthNamed } from "../cells/months";
import { isYear, parseClock, parseDigits, parseSerial, parseStamp, type Stamp } from "../cells/stamp";
import type { Reader } from "../reader";
import { sampleOf } from "../sheet/sheet";
import { narrow } from "../table/choose";
import type { Across } from "../table/melt";
import { cellsOf, mostly, type Table } from "../table/table";
import { says } from "../words";

/** The columns that say when. There is either a `date` or a `year`. */
export interface TimeColumns {
  date?: number;
  parse: (cell: string) => Stamp | undefined;
  end?: number;
  year?: number;
  month?: number;
  week?: number;
  day?: number;
  /** A time of day, or a period's number in its day. */
  hour?: number;
  minute?: number;
  /** These, and any other that holds dates or their parts. */
  all: number[];
}

const within = (least: number, most: number) => (cell: string) =>
  /^\d{1,3}([.,]0*)?$/.test(cell) && Number.parseInt(cell, 10) >= least && Number.parseInt(cell, 10) <= most;

const isMonth = (cell: string): unknown => within(1, 12)(cell) || monthNamed(cell);

export const periodNumber = (cell: string): number =>
  Number(/^(?:he? ?|hour )?(\d{1,3})(?:[.,]0+| ?[ab*x])?$/i.exec(cell)?.[1]);

const isClock = (cell: string): unknown => /[:h]|\d\s?[-–]\s?\d|[ap]m$/i.test(cell) && parseClock(cell);

/** Looks at a sample of a table's columns. */
class Survey {
  readonly columns: number[];
  readonly cells: string[][];

  constructor(readonly table: Table) {
    const sample = sampleOf(table.rows, 300);
    this.columns = [...table.names.keys()].slice(0, 2000);
    this.cells = this.columns.map((column) => cellsOf(sample, column));
  }

  holding(test: (cell: string) => unknown): number[] {
    return this.columns.filter((column) => mostly(this.cells[column], test));
  }

  /** A column whose heading is little more than a word for a part of time, unlike "Day-ahead price". */
  named(word: (text: string) => boolean, test: (cell: string) => unknown): number | undefined {
    return this.columns.find((column) => {
      const name = this.table.names[column];
      return word(name) && !says.price(name) && !says.inflow(name) && mostly(this.cells[column], test);
    });
  }

  nameless(column: number, test: (cell: string) => unknown): number | undefined {
    const fits = column >= 0 && column < this.columns.length - 1 && !this.table.names[column];
    return fits && mostly(this.cells[column], test, 1) ? column : undefined;
  }

  variety(column: number): number {
    return new Set(this.cells[column]).size;
  }
}

function hourColumn(survey: Survey, after: number, keys: readonly number[]): number | undefined {
  const { names, rows } = survey.table;
  const clocks = narrow(survey.holding(isClock), (column) => !says.end(names[column]));
  const repeats = (index: number): boolean =>
    index > 0 && keys.every((key) => rows[index][key] === rows[index - 1][key]);
  const clock = clocks.find((column) => !keys.includes(column) && !says.extreme(names[column]));
  if (clock !== undefined) return clock;
  const isPeriod = (cell: string): boolean => periodNumber(cell) <= 300;
  const named = survey.named(
    says.hour,
    (cell) => isPeriod(cell) || /^0[.,]\d+$/.test(cell) || /^(([01]?\d|2[0-4])\.?[0-5]\d|0)$/.test(cell),
  );
  if (named !== undefined && !keys.includes(named) && survey.variety(named) > 1) return named;
  const next = survey.nameless(after + 1, isPeriod);
  const counts =
    next !== undefined && survey.variety(next) >= 20 && rows.slice(0, 30).some((_, index) => repeats(index));
  return counts ? next : undefined;
}

function fromDates(survey: Survey, dates: readonly number[], parse: TimeColumns["parse"]): Omit<TimeColumns, "all"> {
  const { names } = survey.table;
  let fit = narrow(dates, (column) => !says.edited(names[column]));
  fit = narrow(fit, (column) => survey.variety(column) > 1);
  const ends = fit.filter((column) => says.end(names[column]) && !says.start(names[column]));
  const finest = fit.reduce((best, column) => (survey.variety(column) > survey.variety(best) ? column : best));
  fit = narrow(
    fit,
    (column) =>
      2 * survey.variety(column) > survey.variety(finest) || hourColumn(survey, column, [column]) !== undefined,
  );
  fit = narrow(fit, (column) => survey.cells[column].some((cell) => parse(cell)?.form !== "month"));
  // Months and days are those of the local clock, where the file has both.
  fit = narrow(fit, (column) => !says.universal(names[column]));
  const [date] = narrow(fit, (column) => !ends.includes(column));
  const end = ends.find((column) => column !== date && says.universal(names[column]) === says.universal(names[date]));
  const timed = survey.cells[date].some((cell) => parse(cell)?.minute);
  const monthly = survey.cells[date].every((cell) => parse(cell)?.form === "month");
  const day = monthly ? survey.named(says.day, within(1, 31)) : undefined;
  return { date, parse, end, day, hour: timed ? undefined : hourColumn(survey, date, [date]) };
}

function fromParts(survey: Survey): Omit<TimeColumns, "all"> | undefined {
  const { names } = survey.table;
  const years = narrow(survey.holding(isYear), (column) => says.year(names[column]));
  const year = narrow(years, (column) => !says.waterYear(names[column]))[0] ?? survey.named(says.year, within(0, 99));
  if (year === undefined) return undefined;
  const before = [year - 2, year - 1].map((column) =>
    survey.nameless(column, (cell) => within(1, 31)(cell) || isMonth(cell)),
  );
  const month =
    survey.named(says.month, isMonth) ??
    survey.holding(monthNamed)[0] ??
    (before.includes(undefined)
      ? undefined
      : (survey.nameless(year - 1, isMonth) ?? survey.nameless(year - 2, isMonth))) ??
    survey.nameless(year + 1, isMonth) ??
    survey.nameless(year - 1, isMonth);
  const week = survey.named(says.week, within(1, 53));
  let day = survey.named((name) => says.day(name) && !says.week(name), within(1, month === undefined ? 366 : 31));
  if (month === undefined) {
    if (day !== undefined) return { parse: parseStamp, year, day };
    return week === undefined ? undefined : { parse: parseStamp, year, week };
  }
  if (month < year) day ??= before.find((column) => column !== month);
  else day ??= survey.nameless(month + 1, within(1, 31));
  if (day === undefined) return { parse: parseStamp, year, month };
  const hour = hourColumn(survey, Math.max(year, month, day), [year, month, day]);
  return { parse: parseStamp, year, month, day, hour };
}

/** A count of days is told from a value by its heading, or by creeping along from row to row. */
function serialColumns(survey: Survey): number[] {
  const { names, rows } = survey.table;
  return survey.holding(parseSerial).filter((column) => {
    if (says.year(names[column]) || mostly(survey.cells[column], isYear)) return false;
    if (says.date(names[column]) || says.month(names[column]) || says.day(names[column])) return true;
    const counts = cellsOf(rows.slice(0, 50), column).map((cell) => Number(cell.replace(",", ".")));
    const steps = counts.slice(1).map((count, k) => count - counts[k]);
    const creeps = [1, -1].some((sign) => steps.every((step) => sign * step > 0 && sign * step <= 62));
    return column === 0 && counts[0] > 10_000 && steps.length > 1 && creeps;
  });
}

/** `from` leaves out the columns of a table that stands to the left. */
export function findTime(table: Table, across: Across | undefined, reader: Reader, from = 0): TimeColumns {
  const survey = new Survey(table);
  survey.columns.splice(0, from);
  const { names } = table;
  const part = names.length - 2;
  // The value of a wide table is never a date, whatever it looks like.
  if (across) survey.columns.pop();
  const yearly = across?.part === "month" || across?.part === "week";
  const written = yearly ? [] : survey.holding(parseStamp);
  const digits = survey.holding(parseDigits).filter((column) => survey.variety(column) > 1 || says.date(names[column]));
  let found: Omit<TimeColumns, "all"> | undefined;
  if (written.some((column) => survey.variety(column) > 1)) found = fromDates(survey, written, parseStamp);
  else if (digits.length > 0 && !yearly) found = fromDates(survey, digits, parseDigits);
  else found = fromParts(survey) ?? (written.length > 0 ? fromDates(survey, written, parseStamp) : undefined);
  const serials = found ? [] : serialColumns(survey);
  if (serials.length > 0) found = fromDates(survey, serials, parseSerial);
  if (!found) {
    const cure = "A record needs a date on each row, such as 2020-01-31, or columns named year and month.";
    throw reader.refusal(`No column of dates was found. ${cure}`, table.lines[0]);
  }
  if (across) found[across.part] = part;
  if (found.hour !== undefined) {
    const hour = names[found.hour];
    const isPart = (name: string): boolean =>
      says.minute(name) ||
      name === "min" ||
      (name === "mm" && names.includes("MM")) ||
      (says.hour(name) && name !== hour);
    const minute = survey.named(isPart, within(0, 59));
    if (minute !== undefined && survey.variety(minute) <= (says.hour(names[minute]) ? 12 : 60)) found.minute = minute;
  }
  const { parse: _, ...roles } = found;
  const parts = [says.month, says.week, says.day, says.hour].map((word) => survey.named(word, within(0, 366)));
  const all = [...Object.values(roles), ...written, ...serials, ...parts, survey.named(says.year, isYear)];
  return { ...found, all: all.filter((column) => column !== undefined) };
}
