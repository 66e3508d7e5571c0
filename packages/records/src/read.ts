import { dayToDate } from "@headrace/core";
import { kindOf } from "./cells/unit";
import { quote, Reader, type RecordOptions } from "./reader";
import { aggregate, type Series } from "./series";
import { openSheets } from "./sheet/open";
import type { Sheet } from "./sheet/sheet";
import { chooseTable } from "./table/choose";
import { findTables } from "./table/find";
import { liftUnits } from "./table/lift-units";
import { melt } from "./table/melt";
import { nameOf, type Table } from "./table/table";
import { columnApart, keepRows, offerSeries, warnOfMixture } from "./table/where";
import { findTime, type TimeColumns } from "./time/columns";
import { DAY } from "./time/days";
import { spansOf } from "./time/spans";
import { readTimes } from "./time/times";
import { chooseColumn, memberColumns } from "./values/column";
import { dropOddMarks, readValues } from "./values/read";
import { settleUnit } from "./values/unit";
import { says } from "./words";

/** A valley reads one file once for each dam. */
const opened = new WeakMap<Uint8Array, { sheets: Sheet[]; tables: Table[] }>();

async function open(content: Uint8Array | string, reader: Reader): Promise<Table> {
  let found = typeof content === "string" ? undefined : opened.get(content);
  if (!found) {
    const sheets = await openSheets(content, reader);
    found = { sheets, tables: sheets.flatMap(findTables) };
    if (typeof content !== "string") opened.set(content, found);
  }
  return chooseTable(found.sheets, found.tables, reader);
}

/** Of tables that stand side by side, each has dates of its own. This is where the one with `column` begins. */
function leftEdge({ names, rows }: Table, { date, all }: TimeColumns, column: number): number {
  const begins = (each: number): boolean =>
    names[each] === names[date ?? -1] ? !all.includes(each - 1) : !names[each - 1] && !rows[0][each - 1];
  return Math.max(0, ...all.filter((each) => date !== undefined && each > date && each < column && begins(each)));
}

/** Reads one series from the bytes or the text of a CSV, TSV or xlsx file. Bytes must not change between calls. */
export async function readRecord(content: Uint8Array | string, options: RecordOptions = {}): Promise<Series> {
  const reader = new Reader(options);
  const { table, across } = melt(liftUnits(keepRows(await open(content, reader), reader), reader), reader);
  if (table.rows.length === 0) throw reader.refusal("The table has no values. Check the export.");
  const time = findTime(table, across, reader);
  return readColumn(
    { table, across },
    time,
    across ? table.names.length - 1 : chooseColumn(table, time.all, reader),
    reader,
  );
}

/** Reads an ensemble: a table with a date on each row, and a series in each column of numbers. */
export async function readEnsemble(
  content: Uint8Array | string,
  options: Omit<RecordOptions, "column"> = {},
): Promise<Series[]> {
  const reader = new Reader(options);
  const table = liftUnits(keepRows(await open(content, reader), reader), reader);
  const time = findTime(table, undefined, reader);
  return memberColumns(table, time.all, reader).map((column) => {
    const own = new Reader({ ...options, column: column + 1 });
    const series = readColumn({ table, across: undefined }, time, column, own);
    return { ...series, warnings: [...reader.warnings, ...series.warnings] };
  });
}

function readColumn(
  { table, across }: ReturnType<typeof melt>,
  dates: TimeColumns,
  column: number,
  reader: Reader,
): Series {
  const { options } = reader;
  let time = dates;
  const name = nameOf(table, column);
  if (across && options.column !== undefined)
    throw reader.refusal(
      `The columns ${quote(name)} are one series, ${across.part} by ${across.part}. Leave out ${reader.option("column")}.`,
    );
  const edge = leftEdge(table, time, column);
  if (edge > 0) time = findTime(table, across, reader, edge);

  const unit = settleUnit(table, column, reader);
  if (options.column === undefined && unit.measure !== "price" && says.notInflow(name) && !says.arriving(name)) {
    reader.warn(
      `${quote(name)} was read as the inflow, but its heading suggests a storage, a level or an outflow. If it is the inflow, name it with ${reader.option("column")}.`,
    );
  }
  const { values, decimal } = readValues(table, column, { dates: time.all, unit }, reader);
  dropOddMarks(values, unit.measure !== "price", reader);
  const times = readTimes(table, time, across, (index) => !Number.isNaN(values[index]), reader);
  const used = [...time.all, column];
  const clash = (first: number, second: number): Error => {
    const apart = columnApart(table, first, second, used);
    if (apart !== undefined)
      return reader.refusal(`The rows hold several series: ${offerSeries(table, apart, reader)}`);
    const date = dayToDate(Math.floor(times.at[first] / DAY));
    const both = `${values[second]} here, and ${values[first]} on line ${table.lines[first]}`;
    return reader.refusal(
      `A duplicate date, ${date}, has two values: ${both}. Remove one of them.`,
      table.lines[second],
    );
  };
  const spans = spansOf(times, values, clash, reader);
  if (spans.values.length === 0)
    throw reader.refusal(
      `Every value of ${quote(name)} is missing. Check the export, or give another ${reader.option("column")}.`,
    );
  warnOfMixture(table, used, reader);
  const { from, to, gaps, over, blocksOver } = aggregate(spans, unit, reader);
  return {
    kind: kindOf(unit),
    column: name,
    unit: unit.name,
    from,
    to,
    resolution: spans.resolution,
    count: spans.values.length,
    gaps,
    format: {
      sheet: table.sheet,
      separator: table.separator,
      decimal,
      dateOrder: times.order,
      firstLine: table.lines[0],
    },
    warnings: reader.warnings,
    over,
    blocksOver,
  };
}
