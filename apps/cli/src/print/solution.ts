import { formatPercent, type Summary } from "@headrace/core";
import type { Study } from "@headrace/study";
import { amount, distinct, paragraphs, plural, table, volume } from "./text";

export function describeStudy({ problem, chosen }: Study): string {
  const grid = `grid ${problem.grid} hm3${chosen.includes("grid") ? " (chosen from the data)" : ""}`;
  return `${problem.name}: ${plural(problem.dams.length, "dam")}, ${plural(problem.steps, "step")}, ${grid}`;
}

function figures(summary: Summary): string {
  const { objective, bound, gap, expectedGain, standardError, criterion, interpolated, goal, constraints } = summary;
  const scale = Math.max(Math.abs(bound), Math.abs(objective));
  const shown = (value: number): string =>
    goal?.unit === "probability" ? formatPercent(value, 3) : amount(value, scale);
  const exact = goal?.atLeast ? "lower bound: this policy reaches at least this" : "exact value of this policy";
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
  const estimated = standardError > 0 || (goal && interpolated);
  if (!plain)
    rows.push([
      "Expected gain",
      amount(expectedGain),
      `${estimated ? "estimate" : "exact"}, with every year counted in full`,
    ]);
  return table(rows, "lrl");
}

function constraints({ constraints, bound, goal, standardError: error }: Summary): string | undefined {
  if (constraints.length === 0) return undefined;
  const names = distinct(constraints);
  const held = constraints.map(({ probability, standardError }) =>
    standardError + error > 0
      ? `${formatPercent(probability)} ± ${formatPercent(standardError)}`
      : `${formatPercent(probability)} (exact)`,
  );
  if (goal) return table([["Constraint", "Years held"], ...names.map((name, index) => [name, held[index]])]);
  const rows = constraints.map(({ required, cost, multiplier }, index) => [
    names[index],
    formatPercent(required),
    held[index],
    cost === undefined ? "-" : amount(cost, bound),
    amount(multiplier / 100, bound),
  ]);
  return [
    table([["Constraint", "Required", "Years held", "Cost", "Next 1%"], ...rows]),
    "Cost: how far the bound rises without it. Next 1%: the least that one more point of probability takes off it.",
  ].join("\n");
}

function ruleCurves({ ruleCurves }: Summary): string | undefined {
  const rows = ruleCurves?.map(({ instant, min, max }) => [`${instant}`, volume(min), volume(max)]);
  return rows && `Rule curves, in hm3\n${table([["Instant", "Min", "Max"], ...rows], "r")}`;
}

function lottery({ lottery, bound }: Summary): string | undefined {
  if (!lottery) return undefined;
  const rows = lottery.map(({ weight, objective, probabilities }, member) => [
    `${member}`,
    formatPercent(weight),
    amount(objective, bound),
    probabilities.map((probability) => formatPercent(probability)).join(", "),
  ]);
  return `The policy is a lottery, drawn once a year. Its members, exact on the grid:\n${table([["Member", "Chance", "Objective", "Years held"], ...rows])}`;
}

export function describeHistory({ history = [], bound: scale }: Summary): string {
  const shown = (value?: number): string => (value === undefined ? "-" : amount(value, scale));
  const rows = history.map(({ multipliers, bound, objective, probabilities = [] }, index) => [
    `${index + 1}`,
    shown(bound),
    shown(objective),
    multipliers.map((multiplier) => amount(multiplier)).join(", "),
    probabilities.map((probability) => formatPercent(probability, 3)).join(", "),
  ]);
  return table([["Sweep", "Best bound", "Its policy", "Multipliers", "Years held"], ...rows], "r");
}

export function describeSolution(study: Study, summary: Summary): string {
  const { solver, iterations, seconds, kernel } = summary;
  const how = `${solver}${study.chosen.includes("solver") ? " (chosen automatically)" : ""}`;
  const where = kernel ? ` on the ${kernel === "simd" ? "SIMD" : "plain"} kernel` : "";
  return paragraphs(
    `${describeStudy(study)}\nSolver ${how}: ${plural(iterations, "sweep")}${where}, ${seconds.toFixed(seconds < 1 ? 3 : 1)} s`,
    figures(summary),
    constraints(summary),
    lottery(summary),
    ruleCurves(summary),
  );
}
