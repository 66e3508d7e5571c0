import { isNumber } from "../cells/number";
import { isYear, parseDigits, parseStamp } from "../cells/stamp";
import { checkSize } from "../limits";
import type { Reader } from "../reader";
import { splitAligned } from "./aligned";
import { respell } from "./respell";
import { type Sheet, sampleOf } from "./sheet";

/** In order of precedence: a later one may well occur inside the cells of an earlier one. */
const SEPARATORS = ["\t", ";", "|", ",", " "];
const MOST_LINES_IN_A_CELL = 30;

function countOf(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

/** The separator that most often sets a date apart. */
function separatorOf(lines: readonly string[]): string {
  const declared = /^"?sep=(.)/i.exec(lines[0])?.[1];
  if (declared) return declared;
  const sample = sampleOf(lines, 100).map((line) => line.slice(0, 2000));
  const scores = SEPARATORS.map((separator) => {
    let score = 0;
    for (const line of sample) {
      const cells = line.split(separator).map((cell) => cell.replace(/["']/g, "").trim());
      if (cells.filter(Boolean).length < 2) continue;
      if (cells.some((cell) => isYear(cell) || parseStamp(cell) || parseDigits(cell))) score += 1;
      else if (cells.some(isNumber)) score += isNumber(cells[0]) ? 0.3 : 0.1;
    }
    return score;
  });
  return SEPARATORS[scores.findIndex((score) => score >= 0.4 * Math.max(...scores))];
}

/** Undefined if a quoted cell holds a separator, a quote or a line break. */
function splitPlain(line: string, separator: string): string[] | undefined {
  const cells = line.split(separator);
  for (let k = 0; k < cells.length; k++) {
    let cell = cells[k].trim();
    // A spreadsheet keeps ="0012" and '0012 as text.
    if (cell[0] === "=" && cell[1] === '"') cell = cell.slice(1);
    if (cell[0] === '"') {
      if (cell.indexOf('"', 1) !== cell.length - 1) return undefined;
      cell = cell.slice(1, -1).trim();
    } else if (cell[0] === "'") cell = cell.slice(1, cell.endsWith("'") ? -1 : undefined);
    cells[k] = cell;
  }
  return cells;
}

/** The line on which the quotes that open on line `first` close, if they do. */
function closingLine(lines: readonly string[], first: number): number | undefined {
  let quotes = 0;
  for (let last = first; last < Math.min(lines.length, first + MOST_LINES_IN_A_CELL); last++) {
    quotes += countOf(lines[last], '"');
    if (quotes % 2 === 0) return last;
  }
  return undefined;
}

/** Plain lines are split directly, which is several times faster than the parser that the others need. */
async function splitDelimited(lines: readonly string[], separator: string, reader: Reader): Promise<string[][]> {
  const rows: string[][] = [];
  // The parser is slow on rows whose length differs from its first, so it gets rows of one length at a time.
  const batches = new Map<number, { index: number; text: string }[]>();
  for (let index = 0; index < lines.length; index++) {
    const cells = splitPlain(lines[index], separator);
    const last = cells ? undefined : closingLine(lines, index);
    // A quote that never closes is just a character.
    rows.push(
      cells ??
        (last === undefined
          ? lines[index]
              .replaceAll('"', "")
              .split(separator)
              .map((cell) => cell.trim())
          : []),
    );
    if (last === undefined) continue;
    const text = lines.slice(index, last + 1).join(" ");
    const length = countOf(text.replace(/"[^"]*"/g, ""), separator);
    if (!batches.has(length)) batches.set(length, []);
    batches.get(length)?.push({ index, text });
    for (; index < last; index++) rows.push([]);
  }
  if (batches.size === 0) return rows;
  const { parse } = await (typeof Buffer === "undefined"
    ? import("csv-parse/browser/esm/sync")
    : import("csv-parse/sync"));
  const parseAll = (batch: readonly { index: number; text: string }[]): void => {
    let records: string[][] = [];
    try {
      const text = batch.map((record) => record.text).join("\n");
      records = parse(text, { delimiter: separator, relax_quotes: true, relax_column_count: true, ltrim: true });
    } catch {
      // The halves below find the line at fault.
    }
    if (records.length === batch.length) {
      for (const [k, { index }] of batch.entries()) rows[index] = records[k].map((cell) => cell.trim());
    } else if (batch.length > 1) {
      parseAll(batch.slice(0, batch.length >> 1));
      parseAll(batch.slice(batch.length >> 1));
    } else throw reader.refusal("The quotes on this line do not pair up. Mend or remove them.", batch[0].index + 1);
  };
  for (const batch of batches.values()) parseAll(batch);
  return rows;
}

/** A spreadsheet that opens a file with the wrong separator saves each line as one quoted cell. */
function unwrap(lines: string[]): string[] {
  const wrapped = /^"((?:[^"]|"")*)"[,;]*$/;
  const sample = sampleOf(lines, 50).filter(Boolean);
  if (sample.filter((line) => line.length < 5000 && wrapped.test(line)).length < 0.8 * sample.length) return lines;
  return lines.map((line) => (line.length < 5000 && wrapped.exec(line)?.[1].replaceAll('""', '"')) || line);
}

export async function splitText(text: string, reader: Reader): Promise<Sheet> {
  const { file } = reader.options;
  const plain = text.includes("\r") ? text.replace(/\r{1,2}\n|\r/g, "\n") : text;
  checkSize(countOf(plain, "\n"), "lines", file);
  const lines = respell(unwrap(plain.split("\n")));
  const separator = separatorOf(lines);
  if (separator !== " ") checkSize(countOf(plain, separator) + lines.length, "cells", file);
  const rows = separator === " " ? splitAligned(lines, file) : await splitDelimited(lines, separator, reader);
  return { separator, rows };
}
