import { isNumber } from "../cells/number";
import { isYear, parseStamp } from "../cells/stamp";
import type { Sheet } from "../sheet/sheet";
import { says } from "../words";
import { filledIn, headerOf, headingRows } from "./header";
import type { Table } from "./table";
import { upright } from "./upright";

/** Where a row has its date. `other` is a month, a year, or a number that may stand for a date. */
interface Anchor {
  column: number;
  kind: "day" | "other";
}

interface Run extends Anchor {
  headings: number[];
  indices: number[];
}

/** Fewer dated rows than this, beside a longer table, are metadata. */
export const FEW_ROWS = 4;
const MOST_NOTES = 300;
const MOST_RUNS = 2000;

function kindOf(cell: string): Anchor["kind"] | undefined {
  const form = parseStamp(cell)?.form;
  return form && (form === "month" || form === "week" ? "other" : "day");
}

const mayBeDate = (cell: string): boolean => /^(\d{3,14}([.,]\d+)?|\d\d?\.\d{4})$/.test(cell) || isYear(cell);

function anchorOf(row: readonly string[], last?: Anchor): Anchor | undefined {
  if (row[0]?.[0] === "#") return undefined;
  if (last) {
    const cell = row[last.column] ?? "";
    if (last.kind === "other" ? mayBeDate(cell) || kindOf(cell) === "other" : kindOf(cell) === "day") return last;
  }
  for (const [column, cell] of row.entries()) {
    const kind = kindOf(cell);
    if (kind) return { column, kind };
  }
  const column = row.findIndex(mayBeDate);
  return column < 0 ? undefined : { column, kind: "other" };
}

/** Whether row `index` begins a new table, rather than carry on after a page break or a remark. */
function breaks(rows: readonly string[][], run: Run, index: number): boolean {
  const last = run.indices[run.indices.length - 1];
  const between = rows.slice(Math.max(last + 1, index - MOST_NOTES), index).map((row) => filledIn(row).join());
  if (!between.some(Boolean)) return false;
  const own = run.headings.map((each) => filledIn(rows[each]).join());
  const headings = headingRows(rows, index, last, run.column).map((each) => rows[each]);
  if (headings.some((row) => own.slice(0, 2).includes(filledIn(row).join())) || headings.length === 0) {
    const titled = between.some((text) => text && !own.includes(text));
    const restarts = rows[index].slice(0, -1).join() === rows[run.indices[0]].slice(0, -1).join();
    const differs = headings.length > 0 && filledIn(headings[0]).join() !== own[0];
    // Metadata may end with a few dated lines, such as the history of a gauge's datum.
    const metadata =
      headings.length === 0 && run.indices.length <= 20 && between.some((text) => /^[^,]*:(,|$)/.test(text));
    return titled && (restarts || differs || metadata);
  }
  const namesTime = (cell: string): boolean => says.date(cell) || says.year(cell) || says.month(cell) || says.day(cell);
  if (headings.some((row) => namesTime(row[run.column] ?? ""))) return true;
  return !headings[0].some(isNumber) && (run.indices.length < FEW_ROWS || between.includes(""));
}

function runsOf(rows: readonly string[][]): Run[] {
  const runs: Run[] = [];
  const open = new Map<string, Run>();
  let current: Run | undefined;
  for (let index = 0; index < rows.length; index++) {
    const anchor = anchorOf(rows[index], current);
    if (anchor && anchor !== current) {
      const key = `${anchor.column} ${anchor.kind}`;
      current = open.get(key);
      if (!current || (runs.length < MOST_RUNS && breaks(rows, current, index))) {
        const { column, kind } = anchor;
        current = {
          column,
          kind,
          headings: headingRows(rows, index, current?.indices.at(-1) ?? -1, column),
          indices: [],
        };
        open.set(key, current);
        runs.push(current);
      }
    } else if (!anchor) current = undefined;
    current?.indices.push(index);
  }
  return runs;
}

/** Every table of a sheet, from the top. */
export function findTables(sheet: Sheet): Table[] {
  const { rows, lineOf } = upright(sheet.rows);
  const all = runsOf(rows).filter(({ indices }) => indices.some((index) => filledIn(rows[index]).length > 1));
  const longest = all.reduce((most, { indices }) => Math.max(most, indices.length), 0);
  // Metadata and totals can look like dated rows, but they are few or scattered, and have words before their numbers.
  const isTable = ({ indices, kind, column, headings }: Run): boolean =>
    indices.length === longest ||
    (kind === "day" && column === 0 && headings.length > 0) ||
    (indices.length >= FEW_ROWS && (column === 0 || headings.some((each) => rows[each].some(says.date))));
  const runs = all.filter(isTable);
  const taken = new Uint8Array(rows.length);
  for (const { indices } of runs) for (const index of indices) taken[index] = 1;
  const joint = sheet.separator === " " ? " " : " | ";
  const notesFrom = (start: number, direction: number): string[] => {
    const notes: string[] = [];
    for (let at = start; rows[at] && !taken[at] && notes.length < MOST_NOTES; at += direction)
      notes.push(filledIn(rows[at]).join(joint));
    return notes;
  };
  return runs.map(({ indices, headings, column }, place) => {
    const [first, last] = [indices[0], indices[indices.length - 1]];
    const width = indices.reduce((most, index) => Math.max(most, rows[index].length), 0);
    const undated: number[] = [];
    for (let index = first; index < last && runs.length < 20; index++)
      if (!taken[index] && /^[^#]*\d|^$/.test(rows[index][column] ?? "") && rows[index].some(isNumber))
        undated.push(lineOf(index));
    const header = headerOf(
      headings.map((index) => rows[index]),
      width,
      column,
    );
    const below = place === runs.length - 1 ? notesFrom(last + 1, 1) : [];
    const named = filledIn(header.names).join(joint);
    return {
      ...header,
      sheet: sheet.name,
      separator: sheet.separator,
      rows: indices.map((index) => rows[index]),
      lines: indices.map(lineOf),
      notes: [...notesFrom(first - 1, -1), ...below].filter((note) => note && note.replace(/^#\s*/, "") !== named),
      undated,
    };
  });
}
