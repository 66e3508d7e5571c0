import { isBlank, isNumber } from "../cells/number";
import { hasOtherUnit, kindOf, type Unit, unitsIn } from "../cells/unit";
import { quote, type Reader } from "../reader";
import { sampleOf } from "../sheet/sheet";
import { narrow } from "../table/choose";
import { cellsOf, findColumn, listColumns, nameOf, type Table } from "../table/table";
import { says } from "../words";

const SAMPLED = 1000;

function holdsNumbers({ rows }: Table, column: number): boolean {
  const cells = cellsOf(sampleOf(rows, SAMPLED / 4), column).filter((cell) => !isBlank(cell));
  const isValue = (cell = ""): boolean => isNumber(cell) && !/^-9{3,}([.,]0*)?$/.test(cell);
  if (!cells.some(isValue)) return rows.some((row) => isValue(row[column]));
  return 5 * cells.filter(isNumber).length > cells.length;
}

/** Whether a column's numbers are flags, stations or the rows' own numbers. */
function isLabel({ rows, names }: Table, column: number, beforeDates: boolean): boolean {
  const name = names[column].replace(/^unnamed.*/i, "");
  const sample = sampleOf(rows, SAMPLED);
  const variety = new Set(cellsOf(sample, column)).size;
  const counts =
    rows.length > 2 && rows.slice(0, 50).every((row, k) => Number(row[column]) === Number(rows[0][column]) + k);
  if (!name) return (beforeDates && counts) || (rows.length > 2 && variety === 1);
  if (says.flag(name)) return counts || variety <= Math.max(20, sample.length / 2);
  return says.identity(name) && variety <= Math.max(1, sample.length / 20);
}

/** The column that the options name, or else the only one that can be the record. `dates` are not candidates. */
export function chooseColumn(table: Table, dates: readonly number[], reader: Reader): number {
  const { names, labels } = table;
  const { column: wanted, where = {} } = reader.options;
  const keys = Object.keys(where).map((key) => findColumn(table, key, "where", reader));
  const free = [...names.keys()].filter((column) => !dates.includes(column) && !keys.includes(column));
  const numeric = (): number[] => free.filter((column) => holdsNumbers(table, column));
  if (wanted !== undefined) {
    const column = findColumn(table, wanted, "column", reader);
    if (!dates.includes(column)) return column;
    const cure = `Give ${reader.option("column")} one of ${listColumns(table, numeric())}.`;
    throw reader.refusal(`${quote(nameOf(table, column))} holds dates, not values. ${cure}`);
  }
  const filled = numeric();
  if (filled.length === 0)
    throw reader.refusal("There are dates, but no column of numbers beside them. Check the export.", table.lines[0]);
  const unitOf = (column: number): Unit | undefined => labels[column].flatMap(unitsIn)[0];
  const kind = reader.options.kind ?? unitsIn(reader.options.unit ?? "").map(kindOf)[0];
  const isWanted = (column: number): boolean =>
    unitOf(column) !== undefined ||
    (kind !== "price" && says.inflow(names[column])) ||
    (kind !== "inflow" && says.price(names[column]));
  const isOther = (column: number): boolean => says.other(names[column]) || labels[column].some(hasOtherUnit);
  let fit: readonly number[] = filled.filter((column) => unitOf(column) || !isLabel(table, column, column < dates[0]));
  // An empty column that is plainly the record must not hand its place to a column of flags.
  if (fit.length === 0) fit = free.filter((column) => isWanted(column) || says.value(names[column])).slice(0, 1);
  if (fit.length === 0) fit = filled;
  fit = narrow(fit, (column) => unitOf(column) || !isOther(column));
  fit = narrow(fit, (column) => [unitOf(column)].every((unit) => !kind || !unit || kindOf(unit) === kind));
  const possible = narrow(fit, (column) => !says.extreme(names[column]));
  fit = narrow(possible, possible.some(isWanted) ? isWanted : (column) => says.value(names[column]));
  const option = reader.option("column");
  if (fit.length > 1)
    throw reader.refusal(`Several columns hold numbers: ${listColumns(table, fit)}. Choose one with ${option}.`);
  const passed = possible.filter((column) => column !== fit[0]);
  if (passed.length > 0)
    reader.warn(
      `${quote(nameOf(table, fit[0]))} was read rather than ${listColumns(table, passed)}. ${option} chooses another.`,
    );
  return fit[0];
}

/** A heading such as "mean" or "p10" sums up an ensemble, and is no member of it. */
const SUMMARY =
  /^\W*(ens\w*\W+)?(mean|average|avg|median|min(imum)?|max(imum)?|std\w*|spread|[pq]\d{1,2}\s*%|\d{1,2}\s*%)(\W|$)/i;

/** The columns that are members of an ensemble. `dates` are not candidates. */
export function memberColumns(table: Table, dates: readonly number[], reader: Reader): number[] {
  const keys = Object.keys(reader.options.where ?? {}).map((key) => findColumn(table, key, "where", reader));
  const filled = [...table.names.keys()].filter(
    (column) => !dates.includes(column) && !keys.includes(column) && holdsNumbers(table, column),
  );
  const members = narrow(
    filled,
    (column) =>
      !SUMMARY.test(table.names[column]) &&
      !(column < dates[0] && isLabel(table, column, true)) &&
      !says.flag(table.names[column]),
  );
  if (members.length === 0)
    throw reader.refusal("There are dates, but no column of numbers beside them. Give one column for each member.");
  const others = filled.filter((column) => !members.includes(column));
  if (others.length > 0)
    reader.warn(
      `${listColumns(table, others)} ${others.length > 1 ? "were" : "was"} not taken for a member of the ensemble.`,
    );
  return [...members];
}
