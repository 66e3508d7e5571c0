import { formatNumber, formatPercent } from "@headrace/core";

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

/** Decimals that show about six digits of a number of this size. */
export const decimalsFor = (scale: number): number =>
  Math.max(0, Math.min(6, 5 - Math.floor(Math.log10(Math.abs(scale) || 1e5))));

/** A gain, to the decimals that suit `scale`. */
export const amount = (value: number, scale = value): string => formatNumber(value, decimalsFor(scale));

export const volume = (value: number): string =>
  formatNumber(value, Math.abs(value) < 1 ? 4 : 2).replace(/\.?0+$/, "") || "0";

export const plural = (count: number, noun: string): string =>
  `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;

export const percent = (share: number, standardError = 0): string =>
  standardError > 0 ? `${formatPercent(share)} ± ${formatPercent(standardError)}` : formatPercent(share);

/** Joins the parts that are there, with a blank line between them. */
export const paragraphs = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("\n\n");

/** Labels for things that may share a name: repeats are numbered by their place in the study. */
export const distinct = (named: readonly { name: string }[]): string[] =>
  named.map(({ name }, index) =>
    named.filter((other) => other.name === name).length > 1 ? `${name} [${index}]` : name,
  );
