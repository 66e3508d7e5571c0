export type Cell = string | number | undefined;

function cell(value: Cell): string {
  if (value === undefined) return "";
  if (typeof value === "number") return `${Number.isInteger(value) ? value : Number(value.toPrecision(12))}`;
  // A spreadsheet would run text that starts like a formula; after an apostrophe it stays text.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (cells: readonly Cell[]): string => `${cells.map(cell).join(",")}\n`;

export const csv = (rows: readonly (readonly Cell[])[]): string => rows.map(csvLine).join("");
