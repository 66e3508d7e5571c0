import { type DecimalMark, isBlank, parseNumber } from "../cells/number";
import { list, quote, type Reader } from "../reader";
import { cellsOf, type Table } from "../table/table";
import { fold } from "../words";
import { type Setting, settleDecimal } from "./decimal";

const DECLARED =
  /(?:missing|no.?data|fehlwert|luecke|lucke|manquant|lacune|ausente|faltante|mancant)[^\d|-]{0,40}(?:\| )?(-\d+(?:[.,]\d+)?|9{3,})(?![\d-])/;

/** A file with commas both between cells and in numbers has rows that are longer than its header. */
function valueCells(table: Table, column: number, reader: Reader): string[] {
  const { names, rows, separator, lines } = table;
  const width = names.findLastIndex(Boolean) + 1;
  const spills = (row: readonly string[]): boolean =>
    row.length > width &&
    row[row.length - 1] !== "" &&
    /^-?\d+$/.test(row[column]) &&
    /^\d+(\.\d+)?$/.test(row[column + 1]);
  const first = separator === "," && column < width ? rows.findIndex(spills) : -1;
  if (first < 0) return cellsOf(rows, column);
  const last = column === width - 1;
  if (reader.options.decimal && last)
    return rows.map((row) => (spills(row) ? `${row[column]},${row[column + 1]}` : (row[column] ?? "")));
  const cure = last
    ? `Give ${reader.option("decimal", '","')} if its commas mark decimals, or "." if thousands; or else name the extra column.`
    : "Put quotes around numbers with commas, or name the extra column.";
  throw reader.refusal(`This row has more cells than the header. ${cure}`, lines[first]);
}

/** A column's numbers, with NaN where one is missing. */
export function readValues(
  table: Table,
  column: number,
  setting: Setting,
  reader: Reader,
): { values: Float64Array; decimal: DecimalMark } {
  const cells = valueCells(table, column, reader);
  const decimal = settleDecimal(table, cells, setting, reader);
  const other = decimal === "." ? "," : ".";
  const marks = (reader.options.missing ?? []).map((mark) => `${mark}`.trim());
  const declared = table.notes.flatMap((note) => DECLARED.exec(fold(note))?.[1] ?? []);
  const numbers = new Set([...marks, ...declared].map((mark) => Number(mark.replace(",", ".") || Number.NaN)));
  const words = new Map<string, number>();
  const values = new Float64Array(cells.length).fill(Number.NaN);
  for (let index = 0; index < cells.length; index++) {
    const cell = cells[index];
    if (marks.includes(cell)) continue;
    let value = parseNumber(cell, decimal);
    if (Number.isNaN(value) && !reader.options.decimal) value = parseNumber(cell, other);
    if (Math.abs(value) < 1e15) {
      if (!numbers.has(value) && !(value <= -999 && /^-9{3,}(\.9+)?$/.test(`${value}`))) values[index] = value;
    } else if (/\d/.test(cell) && cell[0] !== "#") {
      const under = reader.options.decimal ? ` with ${reader.option("decimal", `"${decimal}"`)}` : "";
      const cure = `Mend it, or list it under ${reader.option("missing")}.`;
      throw reader.refusal(`${quote(cell)} is not a usable number${under}. ${cure}`, table.lines[index]);
    } else if (!isBlank(cell) && !words.has(cell)) words.set(cell, table.lines[index]);
  }
  if (words.size > 0)
    reader.warn(
      `Text was read as a gap: ${list([...words].map(([word, line]) => `${quote(word)} (first on line ${line})`))}.`,
    );
  return { values, decimal };
}

/** Blanks the numbers that are marks only because the rest of the record is nothing like them. */
export function dropOddMarks(values: Float64Array, water: boolean, reader: Reader): void {
  const isMark = (value: number): boolean =>
    (value >= 999 && /^9{3,}(\.9+)?$/.test(`${value}`)) ||
    (water && value < 0 && /^-(9+(\.9+)?|8{3,}|7{3,})$/.test(`${value}`));
  const suspects = new Set<number>();
  let [least, most] = [0, 0];
  for (const value of values) {
    if (isMark(value)) suspects.add(value);
    else if (value < least) least = value;
    else if (value > most) most = value;
  }
  const marks = [...suspects].filter((value) => (value < 0 ? least === 0 : most > 0 && value > 10 * most));
  if (marks.length > 0) {
    for (const [index, value] of values.entries()) if (marks.includes(value)) values[index] = Number.NaN;
    reader.warn(`Unlike every other value, and so read as a gap: ${marks.join(", ")}.`);
  }
  const negative = water ? values.filter((value) => value < 0) : [];
  if (negative.length > 0) {
    const alike = negative.every((value) => value === negative[0]);
    const cure = alike
      ? ` If that marks a gap, give ${reader.option("missing", reader.options.spelling === "flags" ? `${negative[0]}` : `[${negative[0]}]`)}.`
      : "";
    reader.warn(
      `Negative values were kept as net inflows: ${negative.length} of them, ${alike ? "all " : "such as "}${negative[0]}.${cure}`,
    );
  }
}
