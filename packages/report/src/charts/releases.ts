import { areaY, dot, line, lineY, ruleY } from "@observablehq/plot";
import { type Chart, chart, innerWidth } from "../draw/chart";
import { closed, FAN_COLUMNS, FAN_KEYS, fan, fanCells } from "../draw/fan";
import { COLOURS } from "../draw/style";
import { ahead, byTime, stepName, timeAxis, timeCells, timeHeads } from "../draw/time";
import { estimatedFrom, naming, type Place } from "./place";

const inflowName = ({ policy }: Place): string => (policy.dams.length > 1 ? "inflow and arrivals" : "inflow");

export function releaseChart(place: Place): Chart {
  const { policy, dam, index } = place;
  const spills = dam.spill.some((spill) => spill > 0);
  const along = { x: byTime(policy), curve: "step-after", strokeWidth: 2 } as const;
  return chart({
    ...naming(policy.dams, index, "release", "Release through the year"),
    caption: `Water through the turbines in each ${stepName(policy)}, beside the mean ${inflowName(place)}. ${estimatedFrom(policy)}`,
    rows: [
      [
        "dam",
        ...timeHeads(policy, "step"),
        ...FAN_COLUMNS.map((column) => `release_${column}_hm3`),
        "mean_inflow_and_arrivals_hm3",
        "mean_spill_hm3",
      ],
      ...ahead(
        policy,
        dam.release.map((spread, step) => [
          dam.name,
          ...timeCells(policy, step),
          ...fanCells(spread),
          dam.inflow[step],
          dam.spill[step],
        ]),
      ),
    ],
    drawing: (width) => ({
      x: timeAxis(policy, innerWidth(width)),
      y: { label: `Release (hm³ a ${stepName(policy)})`, nice: true },
      marks: [
        ruleY([0], { strokeOpacity: 0.4 }),
        fan(policy, dam.release, "step"),
        lineY(ahead(policy, closed(dam.inflow)), {
          ...along,
          stroke: COLOURS.ink,
          strokeWidth: 1.5,
          strokeDasharray: "5 3",
        }),
        spills ? lineY(ahead(policy, closed(dam.spill)), { ...along, stroke: COLOURS.spill }) : null,
      ],
      keys: [
        ...FAN_KEYS,
        { label: `Mean ${inflowName(place)}`, shape: "line", colour: COLOURS.ink, weight: 1.5, dash: "5 3" },
        spills && { label: "Mean spill", shape: "line", colour: COLOURS.spill },
      ],
    }),
  });
}

/** Undefined where the price, or the inflow, never varies. */
export function responseChart(place: Place, to: "price" | "inflow"): Chart | undefined {
  const { policy, dam, index } = place;
  const { groups, points } = to === "price" ? dam.byPrice : dam.byInflow;
  if (groups.length < 2) return undefined;
  const perStep = `hm³ a ${stepName(policy)}`;
  const [name, unit, column] =
    to === "price"
      ? ["price", "currency per MWh", "price_per_mwh"]
      : [inflowName(place), perStep, "inflow_and_arrivals_hm3"];
  return chart({
    ...naming(policy.dams, index, `release-by-${to}`, `Release against ${to}`),
    caption: `Simulated steps of ${policy.firstStep ? "the rest of the year" : "all seasons"}, grouped by their ${name}. These are estimates.`,
    rows: [
      ["dam", "kind", column, "release_hm3", "release_p25_hm3", "release_p75_hm3", "steps"],
      ...groups.map(({ at, mean, p25, p75, count }) => [dam.name, "group mean", at, mean, p25, p75, count]),
      ...points.map(([at, release]) => [dam.name, "one step", at, release, undefined, undefined, 1]),
    ],
    drawing: () => ({
      x: { label: `${name[0].toUpperCase()}${name.slice(1)} (${unit})`, nice: true },
      y: { label: `Release (${perStep})`, nice: true },
      marks: [
        ruleY([0], { strokeOpacity: 0.4 }),
        dot(points, { r: 2, fill: COLOURS.grey, fillOpacity: 0.3 }),
        areaY(groups, { x: "at", y1: "p25", y2: "p75", fill: COLOURS.water, fillOpacity: 0.25 }),
        line(groups, { x: "at", y: "mean", stroke: COLOURS.water, strokeWidth: 2.5 }),
        dot(groups, { x: "at", y: "mean", fill: COLOURS.water, r: 3.5 }),
      ],
      keys: [
        { label: "Mean", shape: "line", colour: COLOURS.water, weight: 2.5 },
        { label: "25–75%", shape: "area", colour: COLOURS.water, opacity: 0.25 },
        points.length > 0 && { label: "One step", shape: "dot", colour: COLOURS.grey, opacity: 0.5 },
      ],
    }),
  });
}
