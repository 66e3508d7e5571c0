import { isBlank, isNumber } from "../cells/number";
import { type Unit, unitsIn } from "../cells/unit";
import { quote, type Reader } from "../reader";
import { sampleOf } from "../sheet/sheet";
import { cellsOf, type Table } from "./table";

const MEASURED = /^([-+−]?[\d.,' ]*\d(?:e[-+]?\d+)?) ?([\p{L}€£$].{0,24})$/iu;

/** Moves a unit that is written in a column's cells, as in "12.3 m3/s", to its heading. */
export function liftUnits(table: Table, reader: Reader): Table {
  const known = new Map<string, Unit | undefined>();
  function split(cell = ""): { number: string; written: string; unit: Unit } | undefined {
    const [, number, written] = MEASURED.exec(cell) ?? [];
    if (!written || !isNumber(number)) return undefined;
    if (!known.has(written)) known.set(written, unitsIn(`(${written})`)[0]);
    const unit = known.get(written);
    return unit && { number, written, unit };
  }
  const sample = sampleOf(table.rows, 50);
  const columns = [...table.names.keys()].filter((column) => {
    const cells = cellsOf(sample, column).filter((cell) => !isBlank(cell));
    return 2 * cells.filter((cell) => split(cell)).length > cells.length;
  });
  if (columns.length === 0) return table;
  const rows = table.rows.map((row) => [...row]);
  const labels = [...table.labels];
  for (const column of columns) {
    let first: ReturnType<typeof split>;
    for (const [index, row] of rows.entries()) {
      const cell = split(row[column]);
      if (!cell) continue;
      first ??= cell;
      if (cell.unit.name !== first.unit.name) {
        const message = `${quote(row[column])} is not in ${first.unit.name}, like the values above it. Give them all in one unit.`;
        throw reader.refusal(message, table.lines[index]);
      }
      row[column] = cell.number;
    }
    const [nearest = "", ...others] = labels[column];
    labels[column] = [`${nearest} (${first?.written})`, ...others];
  }
  return { ...table, rows, labels };
}
