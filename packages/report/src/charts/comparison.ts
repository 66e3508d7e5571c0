import type { Estimate } from "@headrace/simulator";
import { areaY, dot, ruleX, ruleY, text } from "@observablehq/plot";
import { extent } from "d3-array";
import type { ComparisonFindings } from "../data";
import { type Chart, chart } from "../draw/chart";
import { byIndex, FAN_COLUMNS, fanCells } from "../draw/fan";
import { fit } from "../draw/names";
import { seriesLines } from "../draw/series";
import { storageFrame } from "../draw/storage-frame";
import { seriesStyle } from "../draw/style";
import { ahead, byTime, timeCells, timeHeads } from "../draw/time";
import { distinct, plural } from "../wording";
import { estimatedFrom, naming } from "./place";

const ROW = 44;

interface Figure extends Pick<Chart, "id" | "title"> {
  label: string;
  column: string;
  /** By policy. */
  estimates: Estimate[];
  /** What the axis shows for 1. */
  scale?: number;
}

function figureChart({ policies, result }: ComparisonFindings, figure: Figure): Chart {
  const { id, title, label, column, estimates, scale = 1 } = figure;
  const bars = estimates.map(({ mean, standardError }, row) => ({
    row,
    mean: scale * mean,
    low: scale * (mean - 2 * standardError),
    high: scale * (mean + 2 * standardError),
    colour: seriesStyle(row).colour,
  }));
  const [low = 0, high = 0] = extent(bars.flatMap((bar) => [bar.low, bar.high]));
  return chart({
    id,
    title,
    caption: `The bars are two standard errors each way. ${estimatedFrom(result)}`,
    rows: [
      ["policy", column, "standard_error"],
      ...estimates.map(({ mean, standardError }, index) => [policies[index].name, mean, standardError]),
    ],
    drawing: (width) => ({
      height: 46 + ROW * bars.length,
      marginTop: 4,
      marginLeft: 22,
      marginRight: 22,
      x: { label, grid: true, tickSpacing: 90, nice: true, domain: high > low ? [low, high] : [low - 1, low + 1] },
      y: { domain: [bars.length - 0.6, -0.6], axis: null, grid: false },
      color: { type: "identity" },
      marks: [
        ruleY(bars, { y: "row", stroke: "colour", strokeOpacity: 0.5, strokeDasharray: "1 3" }),
        low <= 0 && high >= 0 ? ruleX([0], { strokeOpacity: 0.4 }) : null,
        ruleY(bars, { y: "row", x1: "low", x2: "high", stroke: "colour", strokeWidth: 3 }),
        dot(bars, { y: "row", x: "mean", fill: "colour", r: 5 }),
        text(policies, { y: byIndex, text: ({ name }) => fit(name, width - 48), frameAnchor: "left", dx: 4, dy: -14 }),
      ],
    }),
  });
}

export function comparisonCharts(findings: ComparisonFindings): Chart[] {
  const { policies } = findings.result;
  const figures: Figure[] = [
    {
      id: "compare-gain",
      title: "Gain, less that of the first policy in the same year",
      label: "Mean difference (currency)",
      column: "gain_difference",
      estimates: policies.map(({ gain }) => gain.difference),
    },
    ...distinct(policies[0].constraints).map((name, index) => ({
      id: `compare-held-${index}`,
      title: `Years in which "${name}" holds`,
      label: "Years held (%)",
      column: "probability",
      estimates: policies.map(({ constraints }) => constraints[index]),
      scale: 100,
    })),
    {
      id: "compare-spill",
      title: "Spill",
      label: `Mean spill (hm³ ${findings.firstStep ? "from today" : "a year"})`,
      column: "spill_hm3",
      estimates: policies.map(({ spill }) => spill),
    },
  ];
  return figures
    .filter(({ id, estimates }) => id !== "compare-spill" || estimates.some(({ mean }) => mean > 0))
    .map((figure) => figureChart(findings, figure));
}

export function comparedStorageChart(findings: ComparisonFindings, dam: number): Chart {
  const { policies, dams, storageYears } = findings;
  const { marks, keys } = seriesLines(
    policies.map(({ name, storage }) => ({
      label: name,
      points: ahead(
        findings,
        storage[dam].map(({ p50 }, instant): [number, number] => [instant, p50]),
      ),
    })),
  );
  const bands = policies.map(({ storage }, index) =>
    areaY(ahead(findings, storage[dam]), {
      x: byTime(findings),
      y1: "p25",
      y2: "p75",
      fill: seriesStyle(index).colour,
      fillOpacity: 0.12,
    }),
  );
  return chart({
    ...naming(dams, dam, "compare-storage", "Storage under each policy"),
    caption: `Medians, with a band for half of the years. Estimates from ${plural(storageYears, "simulated year")} of each policy's own study.`,
    rows: [
      ["policy", "dam", ...timeHeads(findings, "instant"), ...FAN_COLUMNS.map((column) => `${column}_hm3`)],
      ...policies.flatMap(({ name, storage }) =>
        ahead(
          findings,
          storage[dam].map((spread, instant) => [
            name,
            dams[dam].name,
            ...timeCells(findings, instant),
            ...fanCells(spread),
          ]),
        ),
      ),
    ],
    drawing: (width) => storageFrame(findings, dams[dam], width, { marks: [bands, ...marks], keys }),
  });
}
