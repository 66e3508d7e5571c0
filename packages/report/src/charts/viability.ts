import type { MapPoint } from "@headrace/viability";
import { contour, dot } from "@observablehq/plot";
import { bisectRight, sort } from "d3-array";
import type { ReportData } from "../data";
import { type Chart, chart, heightFor } from "../draw/chart";
import { seriesLines } from "../draw/series";
import { COLOURS, colourIn, rampAt } from "../draw/style";
import { thin } from "../gather/reduce";
import { mapRows } from "../tables/frontier";
import { amount, volume } from "../wording";

const CONTOURS = [5, 25, 50, 75, 90, 95, 99];
const MOST_LINES = 5;

/** The chance in %, linear between the map's points, which need not be evenly spaced. */
function surfaceOf(points: MapPoint[], gains: number[], levels: number[]): (gain: number, level: number) => number {
  const chances = new Map(points.map(({ gain, level, probability }) => [`${gain} ${level}`, 100 * probability]));
  const between = (nodes: number[], at: number, read: (node: number) => number): number => {
    const upper = bisectRight(nodes, at, 1, nodes.length - 1);
    const share = Math.max(0, Math.min(1, (at - nodes[upper - 1]) / (nodes[upper] - nodes[upper - 1])));
    return (1 - share) * read(nodes[upper - 1]) + share * read(nodes[upper]);
  };
  return (gain, level) => between(gains, gain, (x) => between(levels, level, (y) => chances.get(`${x} ${y}`) ?? 0));
}

export function viabilityCharts({ name, interpolated, points }: NonNullable<ReportData["viability"]>): Chart[] {
  const gains = sort(new Set(points.map(({ gain }) => gain)));
  const levels = sort(new Set(points.map(({ level }) => level)));
  const caption = `The best chance of earning a gain with "${name}" at a level, and every other constraint held. Each is a lower bound${interpolated ? " for the discretised problem" : ""}`;
  const labels = { gain: "Gain (currency)", level: "Level (hm³)" };
  const rows = mapRows(points);

  const [along, across] = gains.length > 1 ? (["gain", "level"] as const) : (["level", "gain"] as const);
  const lines = seriesLines(
    thin(across === "level" ? levels : gains, MOST_LINES).map((value) => ({
      label: across === "level" ? `${volume(value)} hm³` : `Gain of ${amount(value)}`,
      points: sort(
        points.filter((point) => point[across] === value),
        (point) => point[along],
      ).map((point) => [point[along], 100 * point.probability]),
    })),
  );
  const sections = chart({
    id: "viability-sections",
    title: `The chance against the ${along}`,
    caption: `${caption}.`,
    rows,
    drawing: () => ({ x: { label: labels[along] }, y: { label: "Chance (%)", domain: [0, 100] }, ...lines }),
  });
  if (gains.length < 2 || levels.length < 2) return [sections];

  const ramp = rampAt("Chance (%)", CONTOURS);
  const [x1, x2, y1, y2] = [gains[0], gains[gains.length - 1], levels[0], levels[levels.length - 1]];
  const contours = chart({
    id: "viability",
    title: "Viability over gain and level",
    caption: `${caption} at the dots, and is interpolated between them.`,
    rows,
    drawing: (width) => ({
      height: heightFor(width) + 70,
      x: { label: labels.gain, domain: [x1, x2] },
      y: { label: labels.level, domain: [y1, y2], grid: false },
      color: { type: "identity" },
      marks: [
        contour({
          ...{ x1, x2, y1, y2, pixelSize: 3 },
          value: surfaceOf(points, gains, levels),
          thresholds: [-1, ...CONTOURS],
          fill: ({ value }: { value: number }) => colourIn(ramp, value),
          stroke: "white",
          strokeWidth: 0.6,
        }),
        dot(points, { x: "gain", y: "level", r: 1, fill: COLOURS.grey }),
      ],
      ramp,
    }),
  });
  return [contours, sections];
}
