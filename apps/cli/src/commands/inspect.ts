import { type Calendar, formatNumber, formatPercent, HeadraceError } from "@headrace/core";
import type { Periods, RecordOptions, Series } from "@headrace/records";
import { readBytes } from "@headrace/study/node";
import { type Command, InvalidArgumentError, Option } from "commander";
import { type JsonFlag, withJson } from "../options";
import { amount, paragraphs, plural, table } from "../print/text";
import { print, printJson, warn } from "../terminal";

type InspectFlags = RecordOptions & JsonFlag & { step: Calendar["step"] };

const LISTED = 5;
const SEPARATORS: Record<string, string> = { "\t": "tabs", " ": "spaces", ",": "commas", ";": "semicolons" };
const ORDERS = { dmy: "day first", mdy: "month first", ymd: "year first" };

function addPair(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("Write a column and its value, as in Country=France.");
  const key = text.slice(0, at);
  if (Object.hasOwn(earlier, key)) throw new InvalidArgumentError("Give each column one value.");
  return { ...earlier, [key]: text.slice(at + 1) };
}

const some = (items: readonly string[]): string =>
  items.slice(0, LISTED).join(", ") + (items.length > LISTED ? ` and ${formatNumber(items.length - LISTED)} more` : "");

function describe(series: Series, { periods, omitted }: Periods, step: string): string {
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

export function addInspect(program: Command): void {
  const choice = (flags: string, description: string, ...choices: string[]): Option =>
    new Option(flags, description).choices(choices);
  withJson(program.command("inspect"))
    .description("how a record of inflows or prices is read, and its value in each period")
    .argument("<record>", "a CSV, TSV or xlsx file")
    .addOption(choice("--step <step>", "the periods to add up or average", "month", "week", "day").default("month"))
    .option("--column <column>", "the values: a name, the start of one, or a number from 1")
    .option("--where <column=value>", "keep only these rows, such as Country=France (repeatable)", addPair)
    .option("--unit <unit>", "m3/s, l/s, cfs, hm3, m3, acre-feet, or a price such as EUR/MWh")
    .option("--sheet <sheet>", "a workbook's sheet by name or number, or a text file's table by number")
    .addOption(choice("--date-order <order>", "the order of day, month and year", "dmy", "mdy", "ymd"))
    .addOption(choice("--decimal <mark>", "the decimal mark", ".", ","))
    .option("--missing <mark>", "another mark of a missing value (repeatable)", (mark, marks: string[] = []) => [
      ...marks,
      mark,
    ])
    .addOption(choice("--water-year <end>", "the calendar year after which a water year is named", "start", "end"))
    .action(async (file: string, { step, json, ...options }: InspectFlags) => {
      const { MOST_RECORD_BYTES, periodsOf, readRecord } = await import("@headrace/records");
      const bytes = readBytes(file, (size) => {
        if (size <= MOST_RECORD_BYTES) return;
        const message = `This file is too large: the limit for a record is ${MOST_RECORD_BYTES / 1e6} MB. Export fewer series, or daily means.`;
        throw new HeadraceError("too-large", [{ file, message }]);
      });
      const series = await readRecord(bytes, { ...options, file, spelling: "flags" });
      const periods = periodsOf(series, step);
      warn(series.warnings);
      if (periods.periods.length === 0) warn([`No ${step} has enough data to be given a value.`]);
      if (json) printJson({ ...series, step, ...periods });
      else print(describe(series, periods, step));
    });
}
