import { dateAt, formatPercent, type Iteration, type Problem, type Summary } from "@headrace/core";
import { describeCounting } from "@headrace/report/text";
import type { Study } from "@headrace/study";
import { dateCell, dateHead } from "../calendar";
import { describeRecords } from "./records";
import { amount, distinct, paragraphs, plural, table, volume } from "./text";

/** A run of more instants than this is given by its ends. */
const LISTED = 4;

function checks({ constraints, calendar }: Problem): string[] {
  const label = (instant: number): string => (calendar ? dateAt(calendar, instant) : `${instant}`);
  return distinct(constraints).map((name, index) => {
    const runs: number[][] = [];
    for (const instant of constraints[index].instants) {
      if (runs.at(-1)?.at(-1) === instant - 1) runs.at(-1)?.push(instant);
      else runs.push([instant]);
    }
    const parts = runs.flatMap((run) =>
      run.length > LISTED ? `${label(run[0])} to ${label(run[run.length - 1])}` : run.map(label),
    );
    const count = plural(constraints[index].instants.length, calendar ? "date" : "instant");
    return `Constraint ${name} is checked ${calendar ? "on" : "at"} ${count}: ${parts.join(", ")}`;
  });
}

export function describeStudy(study: Study): string {
  const { problem, chosen } = study;
  const grid = `grid ${problem.grid} hm3${chosen.includes("grid") ? " (chosen from the data)" : ""}`;
  const { name, dams, steps, calendar, regimes, releaseFirst } = problem;
  const span = calendar ? `${plural(steps, calendar.step)} from ${calendar.start}` : plural(steps, "step");
  return [
    `${name}: ${plural(dams.length, "dam")}, ${span}, ${grid}`,
    ...describeRecords(study),
    regimes && `Regimes: ${regimes.names.join(", ")}${regimes.limits ? ", told by the inflow" : ""}`,
    releaseFirst && "Releases are decided before the step's inflow is seen.",
    ...checks(problem),
  ]
    .filter(Boolean)
    .join("\n");
}

function figures(summary: Summary, { risk }: Problem): string {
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
  return table(rows, "lrl");
}

function constraints(summary: Summary): string | undefined {
  const { constraints, bound, goal, standardError: error, interpolated, solver, lottery, gap } = summary;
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
    required > 0.99 ? "-" : amount(multiplier / 100, bound),
  ]);
  return [
    table([["Constraint", "Required", "Years held", "Cost", "Next 1%"], ...rows]),
    "Cost: how far the bound rises without it. Next 1%: the least that one more point of probability takes off it.",
    ...(interpolated ? ["Both are figures of the discretised problem."] : []),
    ...(solver === "dadp" ? ["Under dadp, Next 1% is the price that the policy puts on it, and no bound."] : []),
    ...(solver === "exact" && !lottery && !interpolated && gap > 0.002
      ? ["A lottery (--set solver.randomize=true) would narrow the gap."]
      : []),
  ].join("\n");
}

function ruleCurves({ ruleCurves }: Summary, problem: Problem): string | undefined {
  const rows = ruleCurves?.map(({ instant, min, max }) => [
    `${instant}`,
    ...dateCell(problem, instant),
    volume(min),
    volume(max),
  ]);
  return (
    rows && `Rule curves, in hm3\n${table([["Instant", ...dateHead(problem, "Date"), "Min", "Max"], ...rows], "r")}`
  );
}

function lottery({ lottery, bound, interpolated }: Summary): string | undefined {
  if (!lottery) return undefined;
  const rows = lottery.map(({ weight, objective, probabilities }, member) => [
    `${member}`,
    formatPercent(weight),
    amount(objective, bound),
    probabilities.map((probability) => formatPercent(probability)).join(", "),
  ]);
  return `The policy is a lottery, drawn once a year. Its members${interpolated ? ", as the discretised problem sees them (true volumes differ)" : ", with exact values"}:\n${table([["Member", "Chance", "Objective", "Years held"], ...rows])}`;
}

export function describeHistory({ history = [], bound: scale }: Summary): string {
  const columns: [string, (sweep: Iteration) => string | undefined][] = [
    ["Best bound", ({ bound }) => (bound === undefined ? undefined : amount(bound, scale))],
    ["Its policy", ({ objective }) => (objective === undefined ? undefined : amount(objective, scale))],
    ["Residual, hm3", ({ residual }) => residual?.toPrecision(3)],
    ["Multipliers", ({ multipliers }) => multipliers.map((multiplier) => amount(multiplier)).join(", ")],
    [
      "Years held",
      ({ probabilities }) => probabilities?.map((probability) => formatPercent(probability, 3)).join(", "),
    ],
  ];
  const used = columns.filter(([, read]) => history.some(read));
  const rows = history.map((sweep, index) => [`${index + 1}`, ...used.map(([, read]) => read(sweep) ?? "-")]);
  return history.length > 0
    ? table([["Sweep", ...used.map(([head]) => head)], ...rows], "r")
    : "This solver keeps no history.";
}

export function describeSolution(study: Study, summary: Summary): string {
  const { solver, iterations, seconds, kernel } = summary;
  const how = `${solver}${study.chosen.includes("solver") ? " (chosen automatically)" : ""}`;
  const where = kernel ? ` on the ${kernel === "simd" ? "SIMD" : "plain"} kernel` : "";
  return paragraphs(
    `${describeStudy(study)}\nSolver ${how}: ${plural(iterations, "sweep")}${where}, ${seconds.toFixed(seconds < 1 ? 3 : 1)} s`,
    figures(summary, study.problem),
    describeCounting(
      study.problem,
      study.definition.dams.some(({ finalValue }) => finalValue),
    ),
    study.problem.risk &&
      `The objective is the risk-adjusted value: in every step "${study.problem.risk.name}" takes the place of the mean.`,
    constraints(summary),
    lottery(summary),
    ruleCurves(summary, study.problem),
  );
}
