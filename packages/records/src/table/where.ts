import { suggest } from "@headrace/core";
import { isNumber } from "../cells/number";
import { list, quote, type Reader } from "../reader";
import { sampleOf } from "../sheet/sheet";
import { fold, says } from "../words";
import { cellsOf, findColumn, nameOf, type Table } from "./table";

/** The rows that `where` asks for. */
export function keepRows(table: Table, reader: Reader): Table {
  let kept = table;
  for (const [key, value] of Object.entries(reader.options.where ?? {})) {
    const column = findColumn(table, key, "where", reader);
    const cells = cellsOf(kept.rows, column);
    const known = [...new Set(cells)];
    const wanted = `${value}`.trim();
    // YAML and spreadsheets both drop the zeros that begin a station's number.
    const alike = (cell: string): boolean =>
      fold(cell) === fold(wanted) || (cell !== "" && wanted !== "" && Number(cell) === Number(wanted));
    const matches = new Set(known.includes(wanted) ? [wanted] : known.filter(alike));
    if (matches.size === 0) {
      const advice = suggest(wanted, known.slice(0, 1000));
      throw reader.refusal(`No row fits ${reader.where(nameOf(table, column), wanted)}. ${advice}`);
    }
    const fits = (_: unknown, index: number): boolean => matches.has(cells[index]);
    kept = { ...kept, rows: kept.rows.filter(fits), lines: kept.lines.filter(fits), undated: [] };
  }
  return kept;
}

/** Advice on choosing among the series that a column tells apart. */
export function offerSeries(table: Table, column: number, reader: Reader): string {
  const values = [...new Set(cellsOf(table.rows, column))];
  const key = table.names[column] || `${column + 1}`;
  const example = reader.where(key, values[0]);
  return `${quote(nameOf(table, column))} is ${list(values.map(quote))}. Choose one, as in ${example}.`;
}

/** The column, other than those `used`, that best explains why two rows share a date. */
export function columnApart(table: Table, first: number, second: number, used: readonly number[]): number | undefined {
  const sample = sampleOf(table.rows, 2000);
  const variety = (column: number): number => new Set(cellsOf(sample, column)).size;
  const [a, b] = [table.rows[first], table.rows[second]];
  const isLabel = (column: number): boolean =>
    !isNumber(a[column] ?? "") ||
    says.identity(table.names[column]) ||
    says.flag(table.names[column]) ||
    variety(column) <= Math.max(2, sample.length / 10);
  return [...table.names.keys()].find((column) => !used.includes(column) && a[column] !== b[column] && isLabel(column));
}

/** Series that follow one another share no date, so only their label gives them away. */
export function warnOfMixture(table: Table, used: readonly number[], reader: Reader): void {
  const sample = sampleOf(table.rows, 2000);
  const column = table.names.findIndex((name, each) => {
    const variety =
      says.identity(name) && !used.includes(each) ? new Set(cellsOf(sample, each).filter(Boolean)).size : 0;
    return variety > 1 && variety <= sample.length / 4;
  });
  if (column >= 0) reader.warn(`Several series were read as one: ${offerSeries(table, column, reader)}`);
}
