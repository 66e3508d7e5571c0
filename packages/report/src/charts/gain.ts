import { rectY, ruleX, ruleY } from "@observablehq/plot";
import type { PolicyFindings } from "../data";
import { type Chart, chart } from "../draw/chart";
import { COLOURS } from "../draw/style";
import { amount } from "../wording";
import { estimatedFrom } from "./place";

export function gainChart(policy: PolicyFindings): Chart {
  const { gain, gainBins, scenarios } = policy;
  const { p05, p95 } = gain.quantiles;
  const show = (value: number): string => amount(value, Math.max(Math.abs(p05), Math.abs(p95)));
  const missing = gainBins.some(({ missed }) => missed > 0);
  const share = (years: number): number => (100 * years) / scenarios;
  // Where every year earns the same, the one bar needs a width.
  const pad = gainBins[0].from === gainBins[0].to ? 0.01 * Math.abs(gain.mean) || 1 : 0;
  const bars = gainBins.map(({ from, to, held, missed }) => ({
    from: from - pad,
    to: to + pad,
    missed: share(missed),
    all: share(held + missed),
  }));
  const across = { x1: "from", x2: "to", insetLeft: 0.5, insetRight: 0.5 };
  return chart({
    id: "gain",
    title: policy.firstStep ? "The gain in the rest of the year" : "The year's gain",
    caption: `The mean is ${show(gain.mean)} ± ${show(gain.standardError)} (standard error). One year in twenty earns under ${show(p05)}, and one over ${show(p95)}. ${estimatedFrom(policy)}`,
    rows: [
      ["gain_from", "gain_to", "years_held", "years_missed"],
      ...gainBins.map(({ from, to, held, missed }) => [from, to, held, missed]),
    ],
    drawing: () => ({
      x: { label: "Gain (currency)", domain: pad ? [gain.mean - 10 * pad, gain.mean + 10 * pad] : undefined },
      y: { label: "Share of years (%)", nice: true },
      marks: [
        rectY(bars, { ...across, y1: "missed", y2: "all", fill: COLOURS.sky }),
        rectY(bars, { ...across, y1: 0, y2: "missed", fill: COLOURS.missed }),
        ruleY([0]),
        ruleX([gain.mean], { strokeWidth: 2 }),
        ruleX([p05, p95], { strokeDasharray: "3 3" }),
      ],
      keys: [
        missing && { label: "Every constraint held", shape: "area", colour: COLOURS.sky },
        missing && { label: "One missed", shape: "area", colour: COLOURS.missed },
        { label: "Mean", shape: "line", colour: COLOURS.ink },
        { label: "5% and 95%", shape: "line", colour: COLOURS.ink, weight: 1, dash: "3 3" },
      ],
    }),
  });
}
