import { type DecimalMark, parseNumber } from "../cells/number";
import type { Unit } from "../cells/unit";
import { quote, type Reader } from "../reader";
import { sampleOf } from "../sheet/sheet";
import type { Table } from "../table/table";

/** The columns that hold dates, and the unit of the values. */
export interface Setting {
  dates: readonly number[];
  unit: Unit;
}

const MARKS = [".", ","] as const;
/** Of this many numbers with three decimals and no trailing zeros, some would have fewer. */
const MANY = 40;

/** In m3/s. Only the very largest rivers ever carry more. */
const FLOOD = 20_000;

/** The mark that a cell must have, `either` for one such as 1.234, and undefined if it makes no difference. */
function markIn(cell: string): DecimalMark | "either" | undefined {
  if (!cell.includes(".") && !cell.includes(",")) return undefined;
  const [point, comma] = MARKS.map((mark) => !Number.isNaN(parseNumber(cell, mark)));
  return point && comma ? "either" : point ? "." : comma ? "," : undefined;
}

function onlyMark(cells: readonly string[]): DecimalMark | undefined {
  const marks = new Set(cells.map(markIn));
  return marks.has(".") === marks.has(",") ? undefined : marks.has(".") ? "." : ",";
}

/** The decimal mark of a column. It matters only for cells such as 1.234: any other shows its own. */
export function settleDecimal(
  table: Table,
  cells: readonly string[],
  { dates, unit }: Setting,
  reader: Reader,
): DecimalMark {
  if (reader.options.decimal) return reader.options.decimal;
  const usual = onlyMark(sampleOf(cells, 500));
  if (usual) return usual;
  const open = cells.filter((cell) => /[.,]\d{3}(?!\d)/.test(cell) && markIn(cell) === "either");
  const own = open.length > 0 ? onlyMark(cells) : undefined;
  if (own || open.length === 0) return own ?? ".";
  const [written, other] = open[0].includes(".") ? MARKS : ([",", "."] as const);
  const mixed =
    cells.some((cell) => MARKS.includes(markIn(cell) as DecimalMark)) || open.some((cell) => cell.includes(other));
  if (!mixed) {
    const sample = sampleOf(table.rows, 300);
    const beside = onlyMark(sample.flatMap((row) => row.filter((_, column) => !dates.includes(column))));
    if (beside) return beside;
    const whole = cells.filter((cell) => /^-?[1-9]\d*$/.test(cell) && !/^-9+$/.test(cell));
    if ([...open, ...sample.flat()].includes(`-999${written}000`) || whole.some((cell) => /\d{4}/.test(cell)))
      return written;
    // Whoever writes 987 as a whole number does not write 1.230 with a needless zero.
    if (whole.length > 0 && (open.length >= MANY || open.some((cell) => cell.endsWith("0")))) return other;
    const continental = table.separator === ";" || /^\d+\.\d+\.\d/.test(table.rows[0][dates[0]]);
    if (written === "." && (table.separator === "," || !continental)) return ".";
    const likely =
      (written === "," && table.separator === ";") ||
      (unit.name === "m3/s" && open.some((cell) => parseNumber(cell, other) > FLOOD)) ||
      onlyMark(table.notes.flatMap((note) => note.split(/[\s|:=]+/))) === written;
    if (likely && whole.length === 0) {
      const cure = `If that is wrong, give ${reader.option("decimal", `"${other}"`)}.`;
      reader.warn(`${quote(open[0])} was read as having three decimals. ${cure}`);
      return written;
    }
  }
  const [small, large] = [written, other].map(
    (mark) => `${reader.option("decimal", `"${mark}"`)} for ${parseNumber(open[0], mark)}`,
  );
  const line = table.lines[cells.indexOf(open[0])];
  throw reader.refusal(`The decimal mark in ${quote(open[0])} is ambiguous. Give ${small}, or ${large}.`, line);
}
