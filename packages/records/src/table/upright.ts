import { monthNamed } from "../cells/months";
import { isNumber } from "../cells/number";
import { isYear, parseStamp } from "../cells/stamp";
import { filledIn } from "./header";

interface Upright {
  rows: string[][];
  lineOf: (index: number) => number;
}

const REACH = 100;

/** Whether a row holds the dates of the rows below it, or the years of the months below it. */
function runsAcross(rows: readonly string[][], index: number): boolean {
  const cells = filledIn(rows[index].slice(1));
  if (cells.length < 1) return false;
  const below = rows.slice(index + 1, index + REACH);
  if (cells.filter(isYear).length >= Math.max(1, cells.length - 3) && !isNumber(rows[index][0])) {
    const months = below.slice(0, 12).map((row) => monthNamed(row[0] ?? "") ?? Number(row[0]));
    return new Set(months.filter((month) => month >= 1 && month <= 12)).size === 12 && below[12]?.[0] !== "13";
  }
  const dates = cells.length < 3 ? 0 : new Set(cells.filter(parseStamp)).size;
  return dates >= Math.max(3, cells.length / 2) && !below.some((row) => row.slice(0, 5).some(parseStamp));
}

/** A yearbook has a table for each year, of days by months, with the year in its title. It gets a column of years. */
function withYears(rows: string[][]): string[][] {
  const isHead = (row: readonly string[]): boolean => row.length > 12 && row.slice(1, 13).every(monthNamed);
  const first = rows.slice(0, REACH).findIndex(isHead);
  if (first < 0 || !rows.slice(first + 1, first + 4).some((row) => /^0?1\.?$/.test(row[0]))) return rows;
  let [titled, year] = ["", ""];
  return rows.map((row, index) => {
    if (year && /^\d\d?\.?$/.test(row[0])) return [year, row[0].replace(".", ""), ...row.slice(1)];
    const head = isHead(row);
    const title = head ? row[0] : filledIn(row).length < 6 ? row.join(" ") : "";
    const years = title.match(/(?<![\d.,/-])(?:1[89]|20)\d\d(?![\d/-]|[.,]\d)/g);
    if (years?.length === 1) titled = years[0];
    if (!head) return index < first ? row : [];
    [year, titled] = [titled, ""];
    return index === first ? ["year", "day", ...row.slice(1)] : [];
  });
}

/** A merged cell holds its year or its day on the first of its rows only. */
function filledDown(rows: string[][]): string[][] {
  const isDate = (cell = ""): boolean => isYear(cell) || parseStamp(cell) !== undefined;
  const continues = (row: readonly string[] = []): boolean =>
    row[0] === "" &&
    row.length > 2 &&
    (monthNamed(row[1]) !== undefined || /^\d\d?(\D|$)(?!\d+$)|^\d\d?:/.test(row[1]));
  if (!rows.slice(0, REACH).some((row, k) => isDate(row[0]) && continues(rows[k + 1]) && continues(rows[k + 2])))
    return rows;
  let date = "";
  return rows.map((row) => {
    if (row[0]) date = isDate(row[0]) ? row[0] : "";
    return continues(row) ? [date, ...row.slice(1)] : row;
  });
}

/** Turns a table whose dates run across the page, so that they run down it. */
export function upright(rows: string[][]): Upright {
  const top = rows.slice(0, REACH).findIndex((_, index) => runsAcross(rows, index));
  if (top < 0) return { rows: filledDown(withYears(rows)), lineOf: (index) => index + 1 };
  const blank = rows.findIndex((row, index) => index > top + 1 && !row.some(Boolean));
  const block = rows.slice(top, Math.min(blank < 0 ? rows.length : blank, top + 2000));
  const turned = rows[top].slice(0, 1e7 / block.length).map((_, column) => block.map((row) => row[column] ?? ""));
  return {
    rows: [...rows.slice(0, top), [""], ...turned, [""], ...rows.slice(top + block.length)],
    lineOf: (index) => Math.min(index, top) + 1,
  };
}
