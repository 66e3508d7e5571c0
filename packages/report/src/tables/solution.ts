import { formatPercent, type Summary } from "@headrace/core";
import { describeBound } from "../bound";
import { requirement, requirementNotes } from "../demand";
import { amount, distinct } from "../wording";
import type { Table } from "./table";

function boundRows(summary: Summary, shown: (value: number) => string): string[][] {
  const { bound, boundBeaten, gap } = summary;
  const { meaning, scope } = describeBound(summary);
  if (boundBeaten) return [["Upper bound", "unknown", meaning]];
  if (!scope) return [["Unproved bound", shown(bound), meaning]];
  return [
    ["Upper bound", shown(bound), meaning],
    ["Gap", formatPercent(gap, 3), gap < 0 ? "the policy is at the bound, within the error" : "between the two"],
  ];
}

/** `risk` says that the objective is adjusted for risk. */
export function figuresTable(summary: Summary, risk: boolean): Table {
  const { objective, bound, expectedGain, standardError, criterion, interpolated, goal, laterYearsOnGrid } = summary;
  const scale = Math.max(Math.abs(bound), Math.abs(objective));
  const shown = (value: number): string =>
    goal?.unit === "probability" ? formatPercent(value, 3) : amount(value, scale);
  const exact = goal?.atLeast
    ? "lower bound: this policy reaches at least this"
    : goal && interpolated
      ? "of the discretised problem"
      : `exact ${laterYearsOnGrid ? "for the first year" : "value of this policy"}`;
  const own = standardError > 0 ? `estimate for this policy, ± ${shown(standardError)} (standard error)` : exact;
  const later = laterYearsOnGrid && !goal ? "; later years are those of the discretised problem" : "";
  const plain = !goal && criterion === "expected";
  const rows = [
    [goal?.label ?? (plain ? "Expected gain" : `Objective (${criterion})`), shown(objective), own + later],
    ...boundRows(summary, shown),
  ];
  const estimated = standardError > 0 || (goal && interpolated);
  const kind = laterYearsOnGrid && goal ? "of the discretised problem" : estimated ? "estimate" : "exact";
  if (!plain)
    rows.push([
      "Expected gain",
      amount(expectedGain),
      `${kind}, ${risk ? "the plain mean over years" : "with every year counted in full"}`,
    ]);
  return { rows, align: "lrl" };
}

export function constraintsTable(summary: Summary): Table | undefined {
  const { constraints, bound, goal, standardError: error, approximate } = summary;
  if (constraints.length === 0) return undefined;
  const names = distinct(constraints);
  const held = constraints.map(({ probability, standardError }) =>
    standardError + error > 0
      ? `${formatPercent(probability)} ± ${formatPercent(standardError)}`
      : `${formatPercent(probability)} (exact)`,
  );
  if (goal) return { heads: ["Constraint", "Years held"], rows: names.map((name, index) => [name, held[index]]) };
  const rows = constraints.map(({ required, cost, multiplier }, index) => [
    names[index],
    requirement(constraints[index]),
    held[index],
    cost === undefined ? "-" : amount(cost, bound),
    required === null || required > 0.99 ? "-" : amount(multiplier / 100, bound),
  ]);
  const notes = [
    `Cost: how far the ${describeBound(summary).name} rises without it.`,
    approximate
      ? "Next 1%: the price that the policy puts on one more point of probability. It is an estimate, and no bound."
      : "Next 1%: the least that one more point of probability takes off that bound.",
    ...requirementNotes(constraints),
  ];
  return { heads: ["Constraint", "Required", "Years held", "Cost", "Next 1%"], rows, notes };
}

/** The figures of several solves, each under its name. */
export const solvesTable = (solves: readonly { name: string; summary: Summary }[]): Table => ({
  rows: solves.flatMap(({ name, summary }) => [[`${name}, as solved`], ...figuresTable(summary, false).rows]),
  align: "lrl",
});
