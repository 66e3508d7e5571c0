import { checkSize } from "../limits";
import { commonest, sampleOf } from "./sheet";

type Extent = [from: number, to: number];

/** Quoted text, or a date with its time, or a word. A non-breaking space groups digits, so it does not split. */
const TOKEN =
  /"[^"]*"|\d\d?\.? [A-Za-z]{3,9}\.? \d{4}(?![\d.,])|\d+[-./]\d+[-./]\d+ \d\d?:\d\d[^ \t]*(?: [AP]M\b)?|[^ \t]+/g;

const tokensOf = (line: string): string[] => line.match(TOKEN) ?? [];

const extentsOf = (line: string): Extent[] =>
  [...line.matchAll(TOKEN)].map(({ 0: token, index }) => [index, index + token.length]);

/** Where each column lies, if the full lines agree on it. */
function columnsOf(full: readonly string[]): Extent[] | undefined {
  const all = full.map(extentsOf);
  const columns = all[0]?.map(
    (_, k): Extent => [Math.min(...all.map((line) => line[k][0])), Math.max(...all.map((line) => line[k][1]))],
  );
  const padded = full.some((line) => line.includes("  "));
  return padded && columns?.every(([from], k) => k === 0 || from >= columns[k - 1][1]) ? columns : undefined;
}

/** Puts each word in the column that it overlaps most, so that a blank cell stays in its place. */
function place(line: string, columns: readonly Extent[]): string[] {
  const cells = columns.map(() => "");
  let k = 0;
  for (const [from, to] of extentsOf(line)) {
    const overlap = ([left, right]: Extent): number => Math.min(to, right) - Math.max(from, left);
    while (k + 1 < columns.length && overlap(columns[k + 1]) > overlap(columns[k])) k++;
    // What lies well past the last column is a flag or a remark.
    const at = from > columns[k][1] && k === columns.length - 1 && cells[k] ? k + 1 : k;
    cells[at] = `${cells[at] ?? ""} ${line.slice(from, to)}`.trim();
  }
  return cells;
}

/** A heading may have spaces of its own, and may name a date and its time apart. */
function splitHeading(line: string, width: number): string[] | undefined {
  const text = line.replace(/^\s*#/, "").trim();
  const words = text.split(/ +(?![ ([])/);
  const timed = [words.slice(0, 2).join(" "), ...words.slice(2)];
  const ways = [text.split(/ {2,}/), words, ...(/^(time|zeit|uhrzeit|heure|hora)/i.test(words[1]) ? [timed] : [])];
  return ways.find((cells) => cells.length === width);
}

/** Splits lines whose columns are set apart by spaces. */
export function splitAligned(lines: readonly string[], file?: string): string[][] {
  const isData = (line: string): boolean => /(^|\s)-?\d[\d.,]*(\s|$)/.test(line) && !line.startsWith("#");
  const sample = sampleOf(lines, 500).filter((line) => line.length < 5000 && isData(line));
  const width = commonest(sample.map((line) => tokensOf(line).length)) ?? 0;
  const columns = columnsOf(sample.filter((line) => tokensOf(line).length === width && !/\p{L}{4}.* \D+ /u.test(line)));
  let count = 0;
  return lines.map((line) => {
    if (line.length > 5000) return [line];
    let cells = tokensOf(line);
    count += cells.length;
    checkSize(count, "cells", file);
    if (cells.length > 0 && (cells.length !== width || cells[0] === "#")) {
      const heading = /^[\s#]*\p{L}/u.test(line) && !isData(line) ? splitHeading(line, width) : undefined;
      cells = heading ?? (columns && !line.startsWith("#") ? place(line, columns) : cells);
    }
    return line.includes('"') ? cells.map((cell) => cell.replaceAll('"', "")) : cells;
  });
}
