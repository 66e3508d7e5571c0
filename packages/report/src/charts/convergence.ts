import type { Iteration, Summary } from "@headrace/core";
import { ruleY } from "@observablehq/plot";
import { describeBound } from "../bound";
import { type Chart, chart } from "../draw/chart";
import { numbered, seriesLines, wholeTicks } from "../draw/series";
import { COLOURS, seriesStyle } from "../draw/style";
import { distinct } from "../wording";

const x = { label: "Sweep", tickFormat: wholeTicks };

/** A sweep with no bound only looks for a policy that meets the constraints, and ignores the gain. */
const aimed = ({ bound, objective }: Iteration): number | undefined => (bound === undefined ? undefined : objective);

function boundChart(summary: Summary, history: readonly Iteration[]): Chart {
  const { objective, standardError, goal } = summary;
  const { name, boundFor, scope } = describeBound(summary);
  const tried = numbered(history, aimed);
  const { marks, keys } = seriesLines([
    { label: scope ? "Best upper bound" : "The solver's figure", points: numbered(history, ({ bound }) => bound) },
    ...(tried.length > 0 ? [{ label: "The sweep's policy", points: tried }] : []),
  ]);
  return chart({
    id: "convergence",
    title: "The bound, sweep by sweep",
    caption: `The ${name} falls towards the ${standardError > 0 ? "estimated" : "exact"} value of the policy returned.${scope && tried.length > 0 ? " A sweep's policy can be above the bound only by missing a constraint too often." : ""}`,
    rows: [
      ["sweep", "bound", "objective", "bound_for"],
      ...history.map((sweep, index) => [index + 1, sweep.bound, aimed(sweep), boundFor]),
    ],
    drawing: () => ({
      x,
      y: { label: `Objective (${goal?.unit === "probability" ? "probability" : "currency"})`, nice: true },
      marks: [ruleY([objective], { strokeDasharray: "2 3" }), ...marks],
      keys: [...keys, { label: "Policy returned", shape: "line", colour: COLOURS.ink, weight: 1, dash: "2 3" }],
    }),
  });
}

function probabilityChart({ constraints, interpolated }: Summary, history: readonly Iteration[]): Chart {
  const names = distinct(constraints);
  const priced = constraints.length > 1 && constraints.some(({ cost }) => cost);
  const { marks, keys } = seriesLines(
    names.map((label, index) => ({
      label,
      points: numbered(history, ({ probabilities }) => probabilities && 100 * probabilities[index]),
    })),
  );
  return chart({
    id: "convergence-probabilities",
    title: "Years held, sweep by sweep",
    caption: `How often each sweep's policy holds each constraint, by the solver's own count${interpolated ? " in the discretised problem" : ""}. The thin lines are what is required.${priced ? " The last sweeps let each constraint go in turn, to find its cost." : ""}`,
    rows: [
      ["sweep", ...names.map((name) => `held:${name}`)],
      ...history.map(({ probabilities }, index) => [index + 1, ...names.map((_, at) => probabilities?.[at])]),
    ],
    drawing: () => ({
      x,
      y: { label: "Years held (%)", nice: true },
      marks: [
        constraints.map(({ required }, index) =>
          ruleY(required === null ? [] : [100 * required], { stroke: seriesStyle(index).colour }),
        ),
        ...marks,
      ],
      keys,
    }),
  });
}

function residualChart(history: readonly Iteration[]): Chart {
  const points = numbered(history, ({ residual }) => residual);
  return chart({
    id: "convergence-residual",
    title: "Imbalance between dams, sweep by sweep",
    caption:
      "The solver prices the water between dams until what each expects to receive is what is sent to it. This is the root mean square of the difference, by its own count.",
    rows: [["sweep", "residual_hm3"], ...points],
    drawing: () => ({
      x,
      y: { label: "Imbalance (hm³)", zero: true, nice: true },
      marks: seriesLines([{ label: "", points }]).marks,
    }),
  });
}

export function convergenceCharts(summary: Summary): Chart[] {
  const { history = [] } = summary;
  const varies = (read: (sweep: Iteration) => number | undefined): boolean => numbered(history, read).length > 1;
  return [
    ...(varies(({ bound }) => bound) ? [boundChart(summary, history)] : []),
    ...(varies(({ probabilities }) => probabilities?.[0]) ? [probabilityChart(summary, history)] : []),
    ...(varies(({ residual }) => residual) ? [residualChart(history)] : []),
  ];
}
