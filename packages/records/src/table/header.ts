import { isNumber } from "../cells/number";
import { parseStamp } from "../cells/stamp";
import { hasOtherUnit, unitsIn } from "../cells/unit";
import { says } from "../words";
import type { Header } from "./table";

const REACH = 12;

export const filledIn = (row: readonly string[]): string[] => row.filter(Boolean);

/** Rulers, and rows of field widths such as "5s 15s 20d". */
const isDecoration = (row: readonly string[]): boolean => row.every((cell) => /^([-=_+*#: ]*|\d+[sdn])$/.test(cell));

const isUnit = (cell: string): boolean =>
  /^[([].*[)\]]$/.test(cell) || hasOtherUnit(cell) || (!/\p{L}{5}|[([]/u.test(cell) && unitsIn(cell).length > 0);

function isUnitsRow(row: readonly string[]): boolean {
  const cells = filledIn(row.slice(1));
  const short = (cell: string): boolean => isUnit(cell) && !/^[^([]+[([]/.test(cell);
  return says.unit(row[0]) || (cells.some(short) && cells.every((cell) => short(cell) || !/\p{L}{5}/u.test(cell)));
}

/** The rows of headings above row `first` and below row `floor`, nearest first. */
export function headingRows(rows: readonly string[][], first: number, floor: number, dateColumn: number): number[] {
  const found: number[] = [];
  const width = filledIn(rows[first]).length;
  for (let index = first - 1; index > Math.max(floor, first - REACH); index--) {
    const row = rows[index];
    if (row.length === 0 && found.length > 0) continue;
    const filled = filledIn(row).length;
    const heading =
      !isDecoration(row) &&
      (filled > 1 || (filled === 1 && row[0] === "")) &&
      !/:$/.test(row[0]) &&
      !isNumber(row[dateColumn] ?? "") &&
      !row.some(parseStamp);
    if (heading && (2 * row.length > width || found.length === 0)) found.push(index);
    else if ((found.length > 0 && !found.every((each) => isUnitsRow(rows[each]))) || row.some(parseStamp)) break;
  }
  return found;
}

/** `headings` are rows of a header, nearest to the data first. */
export function headerOf(headings: readonly string[][], width: number, dateColumn: number): Header {
  const rows = headings.map((row) => row.map((cell, k) => (k === 0 ? cell.replace(/^[#%!/]+\s*/, "") : cell)));
  const namesTime = (row: readonly string[]): boolean =>
    [says.date, says.year, says.month, says.day].some((test) => test(row[dateColumn] ?? ""));
  const named = rows.filter((row) => !isUnitsRow(row));
  const main = named.slice(0, 3).find(namesTime) ?? named[0] ?? rows[0] ?? [];
  const at = rows.indexOf(main);
  // Metadata above a header is about the file, unless it has a cell for each column.
  const above = rows.slice(at + 1).filter((row) => row[0] === "" || filledIn(row).length >= filledIn(main).length);
  const others = [...rows.slice(0, Math.max(at, 0)), ...above];
  const own = Array.from({ length: Math.max(width, main.length) }, (_, column) => main[column] ?? "");
  const group = named.find((row) => row !== main && others.includes(row));
  const seen = new Set<string>();
  const repeated = new Set(own.filter((name) => seen.has(name) || !seen.add(name)));
  let spanning = "";
  const names = own.map((name, column) => {
    // A merged cell is written in the first of its columns only.
    spanning = group?.[column] || spanning;
    return name && repeated.has(name) ? `${spanning} ${name}`.trim() : name || group?.[column] || "";
  });
  return { names, labels: names.map((name, column) => filledIn([name, ...others.map((row) => row[column])])) };
}
