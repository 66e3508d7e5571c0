import { formatPercent, type Summary } from "@headrace/core";
import type { Study } from "@headrace/study";
import { amount, distinct, paragraphs, percent, plural, table } from "./text";

export function describeStudy({ problem, chosen }: Study): string {
  const grid = `grid ${problem.grid} hm3${chosen.includes("grid") ? " (chosen from the data)" : ""}`;
  return `${problem.name}: ${plural(problem.dams.length, "dam")}, ${plural(problem.steps, "step")}, ${grid}`;
}

function figures(summary: Summary): string {
  const { objective, bound, gap, expectedGain, standardError, criterion, interpolated } = summary;
  const scale = Math.max(Math.abs(bound), Math.abs(objective));
  const estimate = `estimate for this policy, ± ${amount(standardError, scale)} (standard error)`;
  const own = standardError > 0 ? estimate : "exact value of this policy";
  const plain = Math.abs(objective - expectedGain) <= 1e-9 * scale && criterion === "expected";
  const limit = interpolated
    ? "of the discretised problem, since some volumes are off the grid"
    : summary.constraints.length > 0
      ? "no policy that meets the constraints does better"
      : "no policy does better";
  return table(
    [
      [plain ? "Expected gain" : `Objective (${criterion})`, amount(objective, scale), own],
      ["Upper bound", amount(bound, scale), limit],
      ["Gap", formatPercent(gap, 3), gap < 0 ? "the policy is at the bound, within the error" : "between the two"],
      ...(plain
        ? []
        : [
            [
              "Expected gain",
              amount(expectedGain),
              standardError > 0 ? "estimate, of all years in full" : "exact, of all years in full",
            ],
          ]),
    ],
    "lrl",
  );
}

function constraints({ constraints, bound }: Summary): string | undefined {
  if (constraints.length === 0) return undefined;
  const names = distinct(constraints);
  const rows = constraints.map(({ required, probability, standardError, cost, multiplier }, index) => [
    names[index],
    formatPercent(required),
    `${percent(probability, standardError)}${standardError > 0 ? "" : " (exact)"}`,
    cost === undefined ? "-" : amount(cost, bound),
    amount(multiplier / 100, bound),
  ]);
  return [
    table([["Constraint", "Required", "Years held", "Cost", "Next 1%"], ...rows]),
    "Cost: how far the bound rises without it. Next 1%: the least that one more point of probability takes off the bound.",
  ].join("\n");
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
  );
}
