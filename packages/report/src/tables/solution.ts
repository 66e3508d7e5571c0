import { formatPercent, type Summary } from "@headrace/core";
import { amount, distinct } from "../wording";
import type { Table } from "./table";

/** `risk` says that the objective is adjusted for risk. */
export function figuresTable(summary: Summary, risk: boolean): Table {
  const { objective, bound, gap, expectedGain, standardError, criterion, interpolated, goal, constraints } = summary;
  const scale = Math.max(Math.abs(bound), Math.abs(objective));
  const shown = (value: number): string =>
    goal?.unit === "probability" ? formatPercent(value, 3) : amount(value, scale);
  const exact = goal?.atLeast
    ? "lower bound: this policy reaches at least this"
    : goal && interpolated
      ? "of the discretised problem"
      : "exact value of this policy";
  const own = standardError > 0 ? `estimate for this policy, ± ${shown(standardError)} (standard error)` : exact;
  const plain = !goal && criterion === "expected";
  const rivals = constraints.some(({ required }) => required > 0)
    ? "no policy that meets the constraints"
    : "no policy";
  const rows = [
    [goal?.label ?? (plain ? "Expected gain" : `Objective (${criterion})`), shown(objective), own],
    [
      "Upper bound",
      shown(bound),
      interpolated ? "of the discretised problem, since some volumes are off the grid" : `${rivals} does better`,
    ],
    ["Gap", formatPercent(gap, 3), gap < 0 ? "the policy is at the bound, within the error" : "between the two"],
  ];
  if (summary.boundBeaten) rows.splice(1, 2, ["Upper bound", "unknown", "the grid is too coarse to give one"]);
  const estimated = standardError > 0 || (goal && interpolated);
  if (!plain)
    rows.push([
      "Expected gain",
      amount(expectedGain),
      `${estimated ? "estimate" : "exact"}, ${risk ? "the plain mean over years" : "with every year counted in full"}`,
    ]);
  return { rows, align: "lrl" };
}

export function constraintsTable(summary: Summary): Table | undefined {
  const { constraints, bound, goal, standardError: error, interpolated, solver, lottery, gap } = summary;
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
    formatPercent(required),
    held[index],
    cost === undefined ? "-" : amount(cost, bound),
    required > 0.99 ? "-" : amount(multiplier / 100, bound),
  ]);
  const notes = [
    "Cost: how far the bound rises without it. Next 1%: the least that one more point of probability takes off it.",
    ...(interpolated ? ["Both are figures of the discretised problem."] : []),
    ...(solver === "dadp" ? ["Under dadp, Next 1% is the price that the policy puts on it, and no bound."] : []),
    ...(solver === "exact" && !lottery && !interpolated && gap > 0.002
      ? ["A lottery (--set solver.randomize=true) would narrow the gap."]
      : []),
  ];
  return { heads: ["Constraint", "Required", "Years held", "Cost", "Next 1%"], rows, notes };
}

/** The figures of several solves, each under its name. */
export const solvesTable = (solves: readonly { name: string; summary: Summary }[]): Table => ({
  rows: solves.flatMap(({ name, summary }) => [[`${name}, as solved`], ...figuresTable(summary, false).rows]),
  align: "lrl",
});
