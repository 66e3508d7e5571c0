// Made-up records. Each is written from a rule, so that its true figures need no reader.
import { periodsOf, readRecord } from "@headrace/records";
import { strToU8, zipSync } from "fflate";
import { expect } from "vitest";

export const two = (number) => `${number}`.padStart(2, "0");
export const range = (count, first = 0) => Array.from({ length: count }, (_, k) => first + k);
export const comma = (value) => `${value}`.replace(".", ",");
export const text = (...lines) => `${lines.flat(3).join("\n")}\n`;

export function days(from, count) {
  return range(count).map((k) => {
    const date = new Date(Date.parse(from) + k * 86_400_000);
    const [y, m, d] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
    const iso = date.toISOString().slice(0, 10);
    return { y, m, d, mm: two(m), dd: two(d), iso, k, serial: date.getTime() / 86_400_000 + 25_569, q: m + d / 4 };
  });
}

/** December 2019 to March 2020. */
export const WINTER = days("2019-12-01", 122);
/** The flows of February 2020 add up to 29 x 2 + 435 / 4 m3/s for a day. */
export const FEBRUARY = 166.75 * 0.0864;

export const daily = (line) => WINTER.map(line);
export const plain = (header = "Date,Flow (m3/s)") =>
  text(
    header,
    daily(({ iso, q }) => `${iso},${q}`),
  );

export async function valueAt(content, start, options = {}, step = "month") {
  const { periods } = periodsOf(await readRecord(content, options), step);
  return periods.find((period) => period.start === start)?.value;
}

export async function expectFebruary(content, options = {}, expected = FEBRUARY) {
  expect(await valueAt(content, "2020-02-01", options)).toBeCloseTo(expected, 8);
}

/** An xlsx file. A cell is text, a number, `{date: serial}` or `{time: share of a day}`. */
export function workbook(sheets, changes = {}) {
  const cell = (value, place) => {
    if (value === undefined) return "";
    if (typeof value === "string") return `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
    const style = value.date !== undefined ? 1 : value.time !== undefined ? 2 : 0;
    return `<c r="${place}" s="${style}"><v>${value.date ?? value.time ?? value}</v></c>`;
  };
  const row = (cells, k) =>
    `<row r="${k + 1}">${cells.map((value, at) => cell(value, String.fromCharCode(65 + at) + (k + 1))).join("")}</row>`;
  const relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const each = (write) => Object.keys(sheets).map(write).join("");
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${relation}"><sheets>${each((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="r${k}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((_, k) => `<Relationship Id="r${k}" Type="${relation}/worksheet" Target="worksheets/sheet${k}.xml"/>`)}<Relationship Id="s" Type="${relation}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="20"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, k) => [
        `xl/worksheets/sheet${k}.xml`,
        `<worksheet><sheetData>${rows.map(row).join("")}</sheetData></worksheet>`,
      ]),
    ),
    ...changes,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}
