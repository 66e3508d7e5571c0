import { dateAt, formatPercent, type Iteration, type Problem, type Summary } from "@headrace/core";
import { constraintsTable, describeBound, describeCounting, figuresTable, gridStep } from "@headrace/report/text";
import type { Study } from "@headrace/study";
import { dateCell, dateHead } from "../calendar";
import { describeKnowledge } from "./knowledge";
import { describeNetwork } from "./network";
import { describeRecords } from "./records";
import { amount, distinct, laidOut, paragraphs, plural, table, volume } from "./text";

/** A run of more instants than this is given by its ends. */
const LISTED = 4;

function checks({ constraints, calendar, firstStep }: Problem): string[] {
  const label = (instant: number): string => (calendar ? dateAt(calendar, instant) : `${instant}`);
  return distinct(constraints).map((name, index) => {
    const { instants: all } = constraints[index];
    const instants = all.filter((instant) => !firstStep || instant > firstStep);
    const noun = calendar ? "date" : "instant";
    if (instants.length === 0) return `Constraint ${name} has no ${noun} left to check.`;
    const runs: number[][] = [];
    for (const instant of instants) {
      if (runs.at(-1)?.at(-1) === instant - 1) runs.at(-1)?.push(instant);
      else runs.push([instant]);
    }
    const parts = runs.flatMap((run) =>
      run.length > LISTED ? `${label(run[0])} to ${label(run[run.length - 1])}` : run.map(label),
    );
    const count = plural(instants.length, instants.length < all.length ? `more ${noun}` : noun);
    return `Constraint ${name} is checked ${calendar ? "on" : "at"} ${count}: ${parts.join(", ")}`;
  });
}

export function describeStudy(study: Study): string {
  const { problem, chosen } = study;
  const grid = `grid ${gridStep(problem.grid)} hm3${chosen.includes("grid") ? " (chosen from the data)" : ""}`;
  const { name, dams, steps, calendar, releaseFirst, target } = problem;
  const span = calendar ? `${plural(steps, calendar.step)} from ${calendar.start}` : plural(steps, "step");
  return [
    `${name}: ${plural(dams.length, "dam")}, ${span}, ${study.solver.gridless ? "true volumes" : grid}`,
    ...describeNetwork(problem),
    ...describeRecords(study),
    ...describeKnowledge(study),
    releaseFirst && "Releases are decided before the step's inflow is seen.",
    target && "Releases are targets, which are set before the step's inflow is seen and then cut to the water.",
    ...checks(problem),
  ]
    .filter(Boolean)
    .join("\n");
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

export function describeHistory(summary: Summary): string {
  const { history = [], bound: scale } = summary;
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
  if (history.length === 0) return "This solver keeps no history.";
  return paragraphs(
    table([["Sweep", ...used.map(([head]) => head)], ...rows], "r"),
    history.some(({ bound }) => bound !== undefined) && `Best bound: the lowest ${describeBound(summary).name} so far.`,
  );
}

export function describeSolution(study: Study, summary: Summary): string {
  const { solver, iterations, seconds, kernel } = summary;
  const how = `${solver}${study.chosen.includes("solver") ? " (chosen automatically)" : ""}`;
  const where = kernel ? ` on the ${kernel === "simd" ? "SIMD" : "plain"} kernel` : "";
  return paragraphs(
    `${describeStudy(study)}\nSolver ${how}: ${plural(iterations, summary.gridless ? "iteration" : "sweep")}${where}, ${seconds.toFixed(seconds < 1 ? 3 : 1)} s`,
    laidOut(figuresTable(summary, study.problem.risk !== undefined)),
    describeCounting(
      study.problem,
      study.definition.dams.some(({ finalValue }) => finalValue),
    ),
    study.problem.risk &&
      `The objective is the risk-adjusted value: in every step "${study.problem.risk.name}" takes the place of the mean.`,
    laidOut(constraintsTable(summary)),
    summary.advice?.join("\n"),
    lottery(summary),
    ruleCurves(summary, study.problem),
  );
}
