import { formatNumber, formatPercent } from "@headrace/core";
import type { Periods, Series } from "@headrace/records";
import { amount, paragraphs, plural, table } from "./text";

const LISTED = 5;
const SEPARATORS: Record<string, string> = { "\t": "tabs", " ": "spaces", ",": "commas", ";": "semicolons" };
const ORDERS = { dmy: "day first", mdy: "month first", ymd: "year first" };

const some = (items: readonly string[]): string =>
  items.slice(0, LISTED).join(", ") + (items.length > LISTED ? ` and ${formatNumber(items.length - LISTED)} more` : "");

export function describeSeries(series: Series, { periods, omitted }: Periods, step: string): string {
  const { sheet, separator = "", decimal, dateOrder, firstLine } = series.format;
  const layout = [
    sheet === undefined ? `separated by ${SEPARATORS[separator] ?? separator}` : `sheet ${sheet}`,
    `data from line ${firstLine}`,
    decimal === "," ? "decimal comma" : "decimal point",
    ...(dateOrder ? [ORDERS[dateOrder]] : []),
  ];
  const spacing = series.resolution === "irregular" ? "at irregular times" : `one every ${series.resolution}`;
  const missing = Number(series.gaps.reduce((sum, { days }) => sum + days, 0).toFixed(2));
  const gaps = series.gaps
    .toSorted((a, b) => b.days - a.days)
    .map(({ from, to }) => (from === to ? from : `${from} to ${to}`));
  const facts = [
    ["Layout", layout.join(", ")],
    ["Column", series.column],
    ["Unit", series.unit],
    ["Span", `${series.from} to ${series.to}: ${plural(series.count, "value")}, ${spacing}`],
    [
      "Gaps",
      gaps.length ? `${missing} ${missing === 1 ? "day" : "days"} in all, longest first: ${some(gaps)}` : "none",
    ],
    [
      "Left out",
      omitted.length
        ? `${plural(omitted.length, step)} with too little data: ${some(omitted.map(({ start }) => start))}`
        : "nothing",
    ],
  ];
  const scale = periods.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
  const rows = periods.map(({ start, value, coverage }) => [start, amount(value, scale), formatPercent(coverage, 0)]);
  const heading = [`Start of ${step}`, series.kind === "price" ? "Mean price per MWh" : "Volume, hm3", "Covered"];
  // A file's own text must not steer the terminal.
  const plain = facts.map((row) => row.map((text) => text.replace(/\p{Cc}/gu, " ")));
  return paragraphs(table(plain, "ll"), rows.length > 0 && table([heading, ...rows]));
}
