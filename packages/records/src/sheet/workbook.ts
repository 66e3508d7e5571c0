import { HeadraceError } from "@headrace/core";
import { unzipSync, zipSync } from "fflate";
import readExcelFile from "read-excel-file/universal";
import { checkSize } from "../limits";
import type { Reader } from "../reader";
import { cutLongSheets } from "./pieces";
import type { Sheet } from "./sheet";

function textOf(cell: unknown): string {
  if (cell instanceof Date) {
    if (Number.isNaN(cell.getTime())) return "";
    const text = new Date(Math.round(cell.getTime() / 1000) * 1000).toISOString();
    // A time of day is stored as a time on day zero, and 24:00 as the day after.
    if (text < "1900") return text.startsWith("1899-12-31T00:00") ? "24:00" : text.slice(11, 16);
    return text.slice(0, text.includes("T00:00:00") ? 10 : 19);
  }
  // The zero keeps a true 1.234 from looking like a thousand and more.
  if (typeof cell === "number") return `${cell}`.replace(/\.\d{3}$/, "$&0");
  return `${cell ?? ""}`.replace(/\s+/g, " ").trim();
}

/** The cells that a sheet spans. The parser fills in the empty ones, so one far-off cell can cost gigabytes. */
function cellsIn(xml: Uint8Array): number {
  let [rows, columns] = [0, 0];
  for (const [, letters, digits] of new TextDecoder().decode(xml).matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
    let column = 0;
    for (let k = 0; k < letters.length; k++) column = 26 * column + letters.charCodeAt(k) - 64;
    columns = Math.max(columns, column);
    rows = Math.max(rows, Number(digits));
  }
  return rows * Math.max(columns, 8);
}

/** The workbook's XML, once it is known to be within the limits. */
function unpack(bytes: Uint8Array, reader: Reader): Record<string, Uint8Array> {
  const { file } = reader.options;
  const isXml = (name: string): boolean => /\.xml(\.rels)?$/.test(name);
  let size = 0;
  unzipSync(bytes, {
    filter: ({ name, originalSize, size: packed }) => {
      if (isXml(name)) size += Math.max(originalSize, packed);
      return false;
    },
  });
  checkSize(size, "bytes", file, "unpacks to");
  // Each part is inflated into a buffer of its declared size, so a false declaration gains nothing.
  const parts = unzipSync(bytes, { filter: ({ name }) => isXml(name) });
  if (!parts["xl/workbook.xml"])
    throw reader.refusal("This archive is not an xlsx workbook. Unpack it, or save the record as xlsx or CSV.");
  const sheets = Object.keys(parts).filter((name) => name.includes("worksheets/"));
  const cells = sheets.reduce((sum, name) => sum + cellsIn(parts[name]), 0);
  checkSize(cells, "cells", file, "spans");
  return parts;
}

export async function readWorkbook(bytes: Uint8Array, reader: Reader): Promise<Sheet[]> {
  try {
    const parts = unpack(bytes, reader);
    const offsets = cutLongSheets(parts);
    const sheets: Sheet[] = [];
    for (const { sheet, data } of await readExcelFile(zipSync(parts, { level: 0 }).buffer as ArrayBuffer)) {
      if (!offsets.has(sheet)) sheets.push({ name: sheet, rows: [] });
      const { rows } = sheets[sheets.length - 1];
      while (rows.length < (offsets.get(sheet) ?? 0)) rows.push([]);
      for (const row of data) rows.push(row.map(textOf));
    }
    return sheets;
  } catch (error) {
    if (error instanceof HeadraceError) throw error;
    throw reader.refusal("This workbook is damaged or incomplete. Save it again, as xlsx or CSV.");
  }
}
