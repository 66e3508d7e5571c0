import { isBlank, isNumber } from "../cells/number";
import { hasOtherUnit, kindOf, unitsIn } from "../cells/unit";
import { quote, type Reader } from "../reader";
import { sampleOf } from "../sheet/sheet";
import { narrow } from "../table/choose";
import { cellsOf, findColumn, listColumns, nameOf, type Table } from "../table/table";
import { says } from "../words";

/** The column that the options name, or else the only one that can be the record. `dates` are not candidates. */
export function chooseColumn(table: Table, dates: readonly number[], reader: Reader): number {
  const { names, labels } = table;
  const { column: wanted, where = {}, unit } = reader.options;
  const sample = sampleOf(table.rows, 1000);
  const keys = Object.keys(where).map((key) => findColumn(table, key, "where", reader));
  const free = [...names.keys()].filter((column) => !dates.includes(column) && !keys.includes(column));
  const holdsNumbers = (column: number): boolean => {
    const cells = cellsOf(sample, column).filter((cell) => !isBlank(cell));
    if (cells.length === 0) return table.rows.some((row) => isNumber(row[column] ?? ""));
    return 5 * cells.filter(isNumber).length > cells.length;
  };
  if (wanted !== undefined) {
    const column = findColumn(table, wanted, "column", reader);
    if (!dates.includes(column)) return column;
    const cure = `Give ${reader.option("column")} one of ${listColumns(table, free.filter(holdsNumbers))}.`;
    throw reader.refusal(`${quote(nameOf(table, column))} holds dates, not values. ${cure}`);
  }
  const unitOf = (column: number) => labels[column].flatMap(unitsIn)[0];
  const headed = (word: (text: string) => boolean) => (column: number) => word(names[column]);
  const [given] = unitsIn(unit ?? "");
  const kind = reader.options.kind ?? (given && kindOf(given));
  const isWanted = (text: string): boolean =>
    (kind !== "price" && says.inflow(text)) || (kind !== "inflow" && says.price(text));
  // An empty column that is plainly the record must not hand its place to a column of flags.
  const announced = (column: number): boolean =>
    (unitOf(column) !== undefined || isWanted(names[column]) || says.value(names[column])) &&
    !says.flag(names[column]) &&
    cellsOf(sample, column).every(isBlank);
  const filled = free.filter(holdsNumbers);
  if (filled.length === 0)
    throw reader.refusal("There are dates, but no column of numbers beside them. Check the export.", table.lines[0]);
  const counts = (column: number): boolean =>
    table.rows.length > 2 &&
    table.rows.slice(0, 50).every((row, k) => Number(row[column]) === Number(table.rows[0][column]) + k);
  const isLabel = (column: number): boolean =>
    names[column] && !/^unnamed/i.test(names[column])
      ? !unitOf(column) &&
        (says.flag(names[column]) ||
          (says.identity(names[column]) && new Set(cellsOf(sample, column)).size <= Math.max(1, sample.length / 10)))
      : (column < dates[0] && counts(column)) || (sample.length > 2 && new Set(cellsOf(sample, column)).size === 1);
  const unlabelled = filled.filter((column) => !isLabel(column));
  let fit: readonly number[] =
    unlabelled.length > 0
      ? unlabelled
      : narrow(free, announced).filter((column) => announced(column) || filled.includes(column));
  fit = narrow(fit, (column) => unitOf(column) || !(says.other(names[column]) || labels[column].some(hasOtherUnit)));
  fit = narrow(fit, (column) => !kind || !unitOf(column) || kindOf(unitOf(column)) === kind);
  fit = narrow(fit, (column) => !says.extreme(names[column]) || /\b(high|low)\b/i.test(names[column]));
  fit = narrow(fit, (column) => unitOf(column) || isWanted(names[column]));
  if (!fit.some(unitOf) && !fit.some(headed(isWanted))) fit = narrow(fit, headed(says.value));
  if (fit.length > 1)
    throw reader.refusal(
      `Several columns hold numbers: ${listColumns(table, fit)}. Choose one with ${reader.option("column")}.`,
    );
  return fit[0];
}
