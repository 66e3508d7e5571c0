import type { Table } from "@headrace/report/text";

export { amount, distinct, megawattHours, metres, percent, plural, volume } from "@headrace/report/text";

/** Aligns rows in columns. Each letter of `align` is l or r; columns past its end go right. */
export function table(rows: readonly (readonly string[])[], align = "l"): string {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, text] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, text.length);
  const line = (row: readonly string[]): string =>
    row
      .map((text, column) => (align[column] === "l" ? text.padEnd(widths[column]) : text.padStart(widths[column])))
      .join("  ");
  return rows.map((row) => line(row).trimEnd()).join("\n");
}

export const laidOut = (figures: Table | undefined): string | undefined =>
  figures &&
  [table([...(figures.heads ? [figures.heads] : []), ...figures.rows], figures.align), ...(figures.notes ?? [])].join(
    "\n",
  );

/** Joins the parts that are there, with a blank line between them. */
export const paragraphs = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("\n\n");
