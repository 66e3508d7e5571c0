import { basename } from "node:path";
import { formatPercent } from "@headrace/core";
import { boundHead, boundLegend, type Cell, describeBound } from "@headrace/report/text";
import type { SweepRow } from "@headrace/sweep";
import { amount, distinct, paragraphs, table } from "../print/text";

const STATUSES = ["solved", "infeasible", "invalid", "failed"] as const;
/** Row numbers that are listed before the rest are counted. */
const LISTED = 8;

const KINDS = {
  exact: "exact: the value of that study's policy.",
  estimate: "estimate: of the policy's value, ± its standard error.",
  "lower bound": "lower bound: the policy reaches at least this.",
  discretised: "discretised: the policy's value in the discretised problem.",
};

/** What tells one row's study from another's. */
interface Layout {
  folder: boolean;
  paths: readonly string[];
}

type Counts = Record<"studies" | (typeof STATUSES)[number] | "reused", number>;

export function countRows(rows: readonly SweepRow[]): Counts {
  const counts = { studies: rows.length, solved: 0, infeasible: 0, invalid: 0, failed: 0, reused: 0 };
  for (const { status, reused } of rows) {
    counts[status]++;
    if (reused) counts.reused++;
  }
  return counts;
}

/** Each text once, after the rows that have it. */
function byRows(rows: readonly SweepRow[], textsOf: (row: SweepRow) => readonly string[]): string[] {
  const numbers = new Map<string, number[]>();
  for (const [index, row] of rows.entries()) {
    for (const text of textsOf(row)) {
      if (!numbers.has(text)) numbers.set(text, []);
      numbers.get(text)?.push(index + 1);
    }
  }
  return [...numbers].map(([text, list]) => {
    const more = list.length > LISTED ? ` and ${list.length - LISTED} more` : "";
    return `Row${list.length > 1 ? "s" : ""} ${list.slice(0, LISTED).join(", ")}${more}: ${text.replaceAll("\n", "\n  ")}`;
  });
}

export const sweepWarnings = (rows: readonly SweepRow[]): string[] => byRows(rows, ({ warnings }) => warnings);

const constraintNames = (rows: readonly SweepRow[]): string[] => [
  ...new Set(rows.flatMap(({ constraints = [] }) => distinct(constraints))),
];

const constraintOf = ({ constraints = [] }: SweepRow, name: string) =>
  constraints[distinct(constraints).indexOf(name)] as (typeof constraints)[number] | undefined;

const labels = ({ file, values }: SweepRow, { folder, paths }: Layout): (string | number)[] => [
  ...(folder ? [basename(file)] : []),
  ...paths
    .map((path) => values[path])
    .map((value) => (typeof value === "number" || typeof value === "string" ? value : JSON.stringify(value))),
];

function boundKind({ bound, boundFor, interpolated }: SweepRow): string | undefined {
  if (bound === undefined) return undefined;
  if (boundFor === "none") return "not proved";
  return boundFor === "grid" && interpolated ? "discretised" : "upper bound";
}

/** A solved row lacks a bound only where its policy has beaten it. */
const boundOf = (row: SweepRow) => ({ ...row, boundBeaten: row.bound === undefined });

export function sweepCells(rows: readonly SweepRow[], layout: Layout): Cell[][] {
  const columns: [string, (row: SweepRow) => Cell][] = [
    ["status", (row) => row.status],
    ["measure", (row) => row.measure],
    ["objective", (row) => row.objective],
    ["objective_error", (row) => row.standardError],
    ["objective_kind", (row) => row.objectiveKind],
    ["bound", (row) => row.bound],
    ["bound_kind", boundKind],
    ["gap", (row) => row.gap],
    ...constraintNames(rows).flatMap((name): typeof columns => [
      [`probability:${name}`, (row) => constraintOf(row, name)?.probability],
      [`probability_error:${name}`, (row) => constraintOf(row, name)?.standardError],
    ]),
    ["seconds", (row) => row.seconds],
    ["policy", (row) => row.policy],
    ["message", (row) => row.message],
    ["bound_for", (row) => row.boundFor],
  ];
  if (rows.some(({ firstStep }) => firstStep)) columns.push(["first_step", (row) => row.firstStep]);
  return [
    ["row", ...(layout.folder ? ["study"] : []), ...layout.paths, ...columns.map(([head]) => head)],
    ...rows.map((row, index) => [index + 1, ...labels(row, layout), ...columns.map(([, read]) => read(row))]),
  ];
}

function figures(row: SweepRow, names: readonly string[]): string[] {
  const { objective, standardError = 0, bound, gap, seconds = 0 } = row;
  if (objective === undefined) return [];
  const scale = Math.max(Math.abs(bound ?? 0), Math.abs(objective));
  const shown = (value: number): string =>
    row.unit === "probability" ? formatPercent(value, 3) : amount(value, scale);
  const held = names.map((name) => {
    const constraint = constraintOf(row, name);
    if (!constraint) return "-";
    const error = constraint.standardError + standardError > 0 ? ` ± ${formatPercent(constraint.standardError)}` : "";
    return formatPercent(constraint.probability) + error;
  });
  return [
    shown(objective) + (standardError > 0 ? ` ± ${shown(standardError)}` : ""),
    `${row.objectiveKind}`,
    bound === undefined ? "unknown" : shown(bound),
    describeBound(boundOf(row)).tag,
    gap === undefined ? "-" : formatPercent(gap, 3),
    ...held,
    seconds.toFixed(seconds < 1 ? 3 : 1),
  ];
}

/** What a row's figures cover, where that is not one whole year on true volumes. */
function spanOf({ firstStep, laterYearsOnGrid }: SweepRow): string[] {
  if (firstStep) return [`gains and probabilities are for the rest of the year, from step ${firstStep}.`];
  return laterYearsOnGrid ? ["the horizon is endless, and later years are those of the discretised problem."] : [];
}

export function describeSweep(rows: readonly SweepRow[], layout: Layout): string {
  const names = constraintNames(rows);
  const measures = [...new Set(rows.flatMap(({ measure }) => measure ?? []))];
  const mixed = measures.length > 1;
  const heads = ["Row", ...(layout.folder ? ["Study"] : []), ...layout.paths, "Status", ...(mixed ? ["Measure"] : [])];
  const lines = rows.map((row, index) => [
    `${index + 1}`,
    ...labels(row, layout).map((label) => `${label}`.replace(/\p{Cc}/gu, " ")),
    row.status,
    ...(mixed ? [row.measure ?? ""] : []),
    ...figures(row, names),
  ]);
  const bounds = rows.filter(({ status }) => status === "solved").map(boundOf);
  const figureHeads = [
    "Objective",
    "Kind",
    boundHead(bounds),
    "Bound for",
    "Gap",
    ...names.map((name) => `Held: ${name}`),
    "Seconds",
  ];
  const legend = [
    measures.length === 1 && `Objective: ${measures[0] === "expected" ? "expected gain" : measures[0]}.`,
    ...Object.entries(KINDS).map(([kind, text]) => rows.some((row) => row.objectiveKind === kind) && text),
    ...boundLegend(bounds),
    names.length > 0 && "Held: the share of years, exact unless a standard error follows it.",
    ...byRows(rows, spanOf),
  ];
  const counts = countRows(rows);
  const tally = STATUSES.flatMap((status) => (counts[status] > 0 ? `${counts[status]} ${status}` : [])).join(", ");
  return paragraphs(
    table([[...heads, ...figureHeads], ...lines], `r${"l".repeat(heads.length - 1)}rl`),
    legend.filter(Boolean).join("\n"),
    byRows(rows, ({ message }) => (message ? [message] : [])).join("\n"),
    `${rows.length} ${rows.length === 1 ? "study" : "studies"}: ${tally}. ${counts.reused} reused from the cache.`,
  );
}
