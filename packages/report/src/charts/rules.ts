import { areaY, dot, lineY, rect, rectY, ruleY } from "@observablehq/plot";
import { extent } from "d3-array";
import type { Band, PolicyFindings, RuleFindings } from "../data";
import { type Chart, chart, innerWidth } from "../draw/chart";
import { FAN_COLUMNS, FAN_KEYS, fanCells } from "../draw/fan";
import { COLOURS } from "../draw/style";
import { stepName, timeAxis, timeCells, timeHeads } from "../draw/time";
import { distinct } from "../wording";
import { estimatedFrom } from "./place";

const suffixOf = (unit: string): string => unit.toLowerCase().replace("³", "3");

function bandChart(policy: PolicyFindings, band: Band, id: string, name: string): Chart {
  const { label, unit, stored, values, min, max } = band;
  const { firstStep = 0 } = policy;
  const steps = [...values.keys()].slice(firstStep);
  // A storage stands at the instant that ends its step, and anything else spans the step.
  const spanOf = (step: number): { x1: number; x2: number } =>
    stored ? { x1: step + 0.5, x2: Math.min(policy.steps, step + 1.5) } : { x1: step, x2: step + 1 };
  const points = steps.flatMap((step) => (stored ? [step + 1] : [step, step + 1]).map((x) => ({ x, ...values[step] })));
  const ends = [...values.flatMap((each) => (each ? [each.min, each.max] : [])), ...min, ...max];
  const [least = 0, most = 0] = extent(ends, (end) => end);
  const margin = 0.08 * (most - least || 1);
  const [low, high] = [least - margin, most + margin];
  const zones = steps.flatMap((step) =>
    [
      { level: min[step], end: low },
      { level: max[step], end: high },
    ].flatMap((zone) => (zone.level === null ? [] : { ...zone, ...spanOf(step) })),
  );
  const extremes = steps.flatMap((step) => {
    const [spread, x] = [values[step], stored ? step + 1 : step + 0.5];
    return spread ? [spread.min, spread.max].map((y) => ({ x, y })) : [];
  });
  const suffix = suffixOf(unit);
  return chart({
    id,
    title: `${name}: ${label}`,
    caption: `The sum that the rule limits, with the values that miss it shaded. ${estimatedFrom(policy)}`,
    rows: [
      [
        ...timeHeads(policy, stored ? "instant" : "step"),
        ...["rule_min", "rule_max", ...FAN_COLUMNS, "lowest", "highest"].map((column) => `${column}_${suffix}`),
      ],
      ...steps.map((step) => {
        const spread = values[step];
        const cells = spread
          ? [...fanCells(spread), spread.min, spread.max]
          : Array(FAN_COLUMNS.length + 2).fill(undefined);
        return [...timeCells(policy, step + Number(stored)), min[step] ?? undefined, max[step] ?? undefined, ...cells];
      }),
    ],
    drawing: (width) => ({
      x: timeAxis(policy, innerWidth(width)),
      y: { label: unit === "units" ? "In the rule's own units" : unit, domain: [low, high] },
      marks: [
        rect(zones, { x1: "x1", x2: "x2", y1: "level", y2: "end", fill: COLOURS.rule, fillOpacity: 0.3 }),
        areaY(points, { x: "x", y1: "p05", y2: "p95", fill: COLOURS.water, fillOpacity: 0.15 }),
        areaY(points, { x: "x", y1: "p25", y2: "p75", fill: COLOURS.water, fillOpacity: 0.25 }),
        lineY(points, { x: "x", y: "p50", stroke: COLOURS.water, strokeWidth: 2.5 }),
        ruleY(zones, { x1: "x1", x2: "x2", y: "level", strokeWidth: 1.5, ariaDescription: "a rule's limit" }),
        dot(extremes, { x: "x", y: "y", r: 2, fill: COLOURS.grey }),
      ],
      keys: [
        ...FAN_KEYS,
        { label: "Lowest and highest", shape: "dot", colour: COLOURS.grey },
        { label: "Misses the rule", shape: "area", colour: COLOURS.rule, opacity: 0.4 },
      ],
    }),
  });
}

function missCharts(policy: PolicyFindings, { misses }: RuleFindings, index: number, name: string): Chart[] {
  if (misses.length === 0) return [];
  const unit = policy.summary.constraints[index].missUnit ?? "hm³";
  const rows = [
    [...timeHeads(policy, "step"), "share_of_years", `mean_miss_${suffixOf(unit)}`, `worst_miss_${suffixOf(unit)}`],
    ...misses.map(({ step, share, mean, max }) => [...timeCells(policy, step), share, mean, max]),
  ];
  const bars = misses.map((miss) => ({
    ...miss,
    from: miss.step + 0.1,
    to: miss.step + 0.9,
    at: miss.step + 0.5,
    percent: 100 * miss.share,
  }));
  const across = { x1: "from", x2: "to", fill: COLOURS.missed };
  const floor = (): ReturnType<typeof ruleY> => ruleY([0], { strokeOpacity: 0.4 });
  return [
    chart({
      id: `rule-${index}-when`,
      title: `${name}: when it is missed`,
      caption: `The share of years that miss it in or at the end of each ${stepName(policy)}. ${estimatedFrom(policy)}`,
      rows,
      drawing: (width) => ({
        x: timeAxis(policy, innerWidth(width)),
        y: { label: "Years (%)", nice: true },
        marks: [floor(), rectY(bars, { ...across, y: "percent" })],
      }),
    }),
    chart({
      id: `rule-${index}-depth`,
      title: `${name}: by how much it is missed`,
      caption: `Over the years that miss it in that ${stepName(policy)}. ${estimatedFrom(policy)}`,
      rows,
      drawing: (width) => ({
        x: timeAxis(policy, innerWidth(width)),
        y: { label: `Miss (${unit})`, nice: true },
        marks: [
          floor(),
          rectY(bars, { ...across, y: "mean" }),
          dot(bars, { x: "at", y: "max", r: 3, fill: COLOURS.ink }),
        ],
        keys: [
          { label: "Mean", shape: "area", colour: COLOURS.missed },
          { label: "Worst", shape: "dot", colour: COLOURS.ink },
        ],
      }),
    }),
  ];
}

export function ruleCharts(policy: PolicyFindings, rules: readonly RuleFindings[]): Chart[] {
  const names = distinct(policy.summary.constraints);
  return rules.flatMap((rule, index) => [
    ...rule.bands.map((band, place) => bandChart(policy, band, `rule-${index}-band-${place}`, names[index])),
    ...missCharts(policy, rule, index, names[index]),
  ]);
}
