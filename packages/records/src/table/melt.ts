import { monthNamed } from "../cells/months";
import { isBlank, isNumber } from "../cells/number";
import { isYear, parseDigits, parseStamp } from "../cells/stamp";
import { checkSize } from "../limits";
import type { Reader } from "../reader";
import { sampleOf } from "../sheet/sheet";
import { says, wordsOf } from "../words";
import { cellsOf, mostly, type Table } from "./table";

/** Columns that are the months of a year, the days of a month, and so on. */
export interface Across {
  part: "month" | "week" | "day" | "hour";
  columns: number[];
  /** The month, week, day or hour of each. */
  numbers: number[];
}

const ROMAN = "I II III IV V VI VII VIII IX X XI XII".split(" ");

function namedMonths({ names }: Table): Across | undefined {
  const roman = ROMAN.every((numeral) => names.includes(numeral));
  const months = names.map((name) =>
    roman ? ROMAN.indexOf(name) + 1 : (wordsOf(name).split(" ").map(monthNamed).find(Boolean) ?? 0),
  );
  const columns = [...names.keys()].filter((column) => months[column] && months.indexOf(months[column]) === column);
  if (names.join("").toUpperCase().includes("JFMAMJJASOND")) {
    const first = names.findIndex((name) => name.toUpperCase() === "J");
    if (first >= 0) return twelveFrom(first);
  }
  return columns.length >= 3 ? { part: "month", columns, numbers: columns.map((column) => months[column]) } : undefined;
}

function twelveFrom(first: number): Across {
  const numbers = Array.from({ length: 12 }, (_, k) => k + 1);
  return { part: "month", columns: numbers.map((month) => first + month - 1), numbers };
}

/** The first long family of headings that differ only by a number, such as FLOW1 to FLOW31, or H1 to H25. */
function numbered({ names }: Table): Omit<Across, "part"> | undefined {
  const families = new Map<string, Omit<Across, "part">>();
  for (const [column, name] of names.entries()) {
    const [, before, number, after] = /^(\D*)(\d\d?)(?:[ab]\b|(?::\d\d)*(?:\s?[-–]\s?[\d:]+)?)(\D*)$/i.exec(name) ?? [];
    if (number === undefined) continue;
    const family = families.get(`${before}#${after}`) ?? { columns: [], numbers: [] };
    families.set(`${before}#${after}`, family);
    family.columns.push(column);
    family.numbers.push(Number(number));
  }
  return [...families.values()].find(({ numbers }) => numbers.length >= 12 && Math.min(...numbers) <= 1);
}

function acrossOf(table: Table, reader: Reader): Across | undefined {
  const { names } = table;
  if (names.length < 4) return undefined;
  const sample = sampleOf(table.rows, 100);
  const columns = names.slice(0, 120).map((_, column) => cellsOf(sample, column));
  const year = columns.findIndex((cells) => mostly(cells, isYear));
  const dated = columns.find(
    (cells, column) => column !== year && mostly(cells, (cell) => parseStamp(cell) ?? parseDigits(cell)),
  );
  const months = year >= 0 && !dated ? namedMonths(table) : undefined;
  if (months) return months;
  const family = numbered(table);
  const count = family?.numbers.length ?? 0;
  if (family && dated) {
    const stamps = dated.flatMap((cell) => parseStamp(cell) ?? parseDigits(cell) ?? []);
    const monthly = (["a", "b", "c"] as const).some((part) => stamps.every((stamp) => stamp[part] === 1));
    if (count === 31 && monthly) return { ...family, part: "day" };
    const name = names[family.columns[0]];
    const hourly = /^(h ?)?\d/i.test(name) || says.hour(name.replace(/\d+/, " "));
    return hourly && [24, 25, 26, 48, 50, 96, 100].includes(count) ? { ...family, part: "hour" } : undefined;
  }
  if (year < 0 || dated) return undefined;
  const [byMonth, byDay] = [names.some(says.month), names.some(says.day)];
  if (family && count === 31 && byMonth) return { ...family, part: "day" };
  if (family && count >= 24 && count <= 26 && byMonth && byDay) return { ...family, part: "hour" };
  const besides = names.filter((_, column) => !family?.columns.includes(column));
  if (family && count === 12 && !besides.some(says.month)) return { ...family, part: "month" };
  if (family && (count === 52 || count === 53) && !besides.some(says.week)) return { ...family, part: "week" };
  const width = sample.reduce((most, row) => Math.max(most, row.findLastIndex(Boolean) - year), 0);
  const yearly = new Set(columns[year]).size > sample.length / 2 || reader.options.where !== undefined;
  if (names.some(Boolean) || !yearly || width < 12 || width > 13) return undefined;
  reader.warn("There is no header. The twelve columns after the year were read as January to December.");
  return twelveFrom(year + 1);
}

/** Gives each value of a wide table a row of its own. The last two columns are then the part of time and the value. */
export function melt(table: Table, reader: Reader): { table: Table; across?: Across } {
  const across = acrossOf(table, reader);
  if (!across) return { table };
  checkSize(table.rows.length * across.columns.length, "lines", reader.options.file, "unfolds to");
  const [first, last] = [across.columns[0], across.columns[across.columns.length - 1]];
  const kept = [...table.names.keys()].filter(
    (column) => column < first || (column > last && says.year(table.names[column])),
  );
  const rows: string[][] = [];
  const lines: number[] = [];
  for (const [index, row] of table.rows.entries()) {
    const short = table.separator === " " && row.length <= last;
    if (short && across.part === "month" && index < table.rows.length - 1) {
      const message =
        "This row has too few values to tell which is which. Write a mark such as NA for each missing one.";
      throw reader.refusal(message, table.lines[index]);
    }
    const labels = kept.map((column) => row[column] ?? "");
    for (const [k, column] of across.columns.entries()) {
      const cell = row[column] ?? "";
      if (!isNumber(cell) && isBlank(cell)) continue;
      rows.push([
        ...labels,
        `${across.part === "hour" && across.columns.length > 26 ? k + 1 : across.numbers[k]}`,
        cell,
      ]);
      lines.push(table.lines[index]);
    }
  }

  const name = table.names[first]
    ? `${table.names[first]} to ${table.names[last]}`
    : `columns ${first + 1} to ${last + 1}`;
  const names = [...kept.map((column) => table.names[column]), across.part, name];
  const labels = [...kept.map((column) => table.labels[column]), [], table.labels[first]];
  const notes = [...table.notes, table.names[0]];
  return { table: { ...table, names, labels, rows, lines, notes }, across };
}
