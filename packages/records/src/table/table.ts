import { suggest } from "@headrace/core";
import { list, quote, type Reader } from "../reader";
import { fold } from "../words";

export interface Header {
  /** One a column, and empty where there is none. */
  names: string[];
  /** For each column, all that is written above it: its name, then its unit, then higher headings. */
  labels: string[][];
}

/** A run of dated rows, and what is written around it. */
export interface Table extends Header {
  sheet?: string;
  separator?: string;
  rows: string[][];
  /** The line of each row. */
  lines: number[];
  /** The titles, metadata and footnotes. */
  notes: string[];
  /** Lines among the rows that have a number but no date. */
  undated: number[];
}

export const cellsOf = (rows: readonly string[][], column: number): string[] => rows.map((row) => row[column] ?? "");

/** Whether nearly all the cells that are not empty pass a test. */
export function mostly(cells: readonly string[], test: (cell: string) => unknown, share = 0.9): boolean {
  let [filled, failed] = [0, 0];
  for (const cell of cells) {
    if (cell === "") continue;
    filled++;
    if (!test(cell) && ++failed > (1 - share) * cells.length) return false;
  }
  return filled > 0 && failed <= (1 - share) * filled;
}

export const nameOf = ({ names }: Header, column: number): string => names[column] || `column ${column + 1}`;

export const listColumns = (header: Header, columns: readonly number[]): string =>
  list(columns.map((column) => `${column + 1} ${quote(header.names[column])}`.replace(' ""', "")));

/** The columns that a name fits best: exactly, then in any case, then without a unit, then as their start. */
export function columnsNamed({ names, labels }: Header, wanted: string): number[] {
  const folded = fold(wanted);
  const tests = [
    (label: string) => label === wanted,
    (label: string) => fold(label) === folded,
    (label: string) => fold(label.replace(/[([][^([]*\/.*/, "")) === folded,
    (label: string) => !/^\d{1,2}$/.test(folded) && fold(label).startsWith(folded),
  ];
  for (const test of folded ? tests : []) {
    const columns = [...names.keys()].filter((column) => test(names[column]) || labels[column].some(test));
    if (columns.length > 0) return columns;
  }
  return [];
}

/** A column by its name, the start of its name, or its number from 1. */
export function findColumn(table: Table, wanted: string | number, option: "column" | "where", reader: Reader): number {
  const text = `${wanted}`.trim();
  const numbered = /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= table.names.length;
  if (numbered && (typeof wanted === "number" || !table.names.includes(text))) return Number(text) - 1;
  const columns = columnsNamed(table, text);
  if (columns.length === 1) return columns[0];
  const asked = `${reader.option(option)} names ${quote(text)}`;
  if (columns.length > 1)
    throw reader.refusal(`${asked}, which fits ${listColumns(table, columns)}. Give more of the name, or its number.`);
  const known = table.names.filter(Boolean);
  const advice =
    known.length && !/^\d+$/.test(text) ? suggest(text, known) : `Give a number from 1 to ${table.names.length}.`;
  throw reader.refusal(`${asked}, but there is no such column. ${advice}`);
}
