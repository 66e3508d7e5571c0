import { ruleX } from "@observablehq/plot";
import { sort } from "d3-array";
import { describeBound } from "../bound";
import type { ReportData } from "../data";
import { type Chart, chart } from "../draw/chart";
import { type Series, seriesLines } from "../draw/series";
import { COLOURS } from "../draw/style";
import { reliabilityRows } from "../tables/frontier";

export function reliabilityCharts({ name, constraint, points }: NonNullable<ReportData["reliability"]>): Chart[] {
  const solved = sort(points, ({ required }) => required).flatMap(({ required, summary }) =>
    summary ? [{ ...summary, at: 100 * required }] : [],
  );
  if (solved.length === 0) return [];
  const along = (rows: typeof solved, read: (row: (typeof solved)[number]) => number): Series["points"] =>
    rows.map((row) => [row.at, read(row)]);
  const estimated = solved.some(({ standardError }) => standardError > 0);
  const what = solved[0].criterion === "expected" ? "Expected gain" : "Objective";
  const unreached = points.filter(({ summary }) => !summary).map(({ required }) => 100 * required);
  const rows = reliabilityRows(points, constraint);
  const x = { label: "Years in which it is required (%)", inset: 6 };
  const bounded = solved.filter((summary) => describeBound(summary).scope);
  const named = (some: typeof solved): string =>
    [...new Set(some.map((each) => describeBound(each).name))].join(", or the ");
  const bounds = [
    bounded.length > 0 ? ` The other line is the ${named(bounded)}.` : "",
    bounded.length < solved.length ? " No bound is drawn where none is proved." : "",
  ].join("");
  const { marks, keys } = seriesLines([
    { label: `${what} of the policy`, points: along(solved, ({ objective }) => objective) },
    ...(bounded.length > 0 ? [{ label: "Upper bound", points: along(bounded, ({ bound }) => bound) }] : []),
  ]);
  const curve = chart({
    id: "reliability",
    title: `${what} against the reliability of "${name}"`,
    caption: `Each point is a solve. Its policy's value is ${estimated ? "an estimate, with a bar of two standard errors each way" : "exact"}.${bounds}`,
    rows,
    drawing: () => ({
      x,
      y: { label: `${what} (currency)`, nice: true },
      marks: [
        ruleX(unreached, { strokeDasharray: "2 3" }),
        ruleX(solved, {
          x: "at",
          y1: ({ objective, standardError }) => objective - 2 * standardError,
          y2: ({ objective, standardError }) => objective + 2 * standardError,
          stroke: COLOURS.water,
        }),
        ...marks,
      ],
      keys: [
        ...keys,
        unreached.length > 0 && { label: "Out of reach", shape: "line", colour: COLOURS.ink, weight: 1, dash: "2 3" },
      ],
    }),
  });
  // Past 99% there is no next point to buy.
  const slopes = along(
    solved.filter(({ at }) => at <= 99),
    ({ constraints }) => constraints[constraint].multiplier / 100,
  );
  const kind = solved.some(({ approximate }) => approximate)
    ? "The price that each policy puts on one more point of probability: an estimate, and no bound."
    : `A lower bound on what one more point of probability takes off the ${named(solved)}.`;
  const slope = chart({
    id: "reliability-price",
    title: "The price of the next 1%",
    caption: kind,
    rows: [["required_percent", "price_of_next_point"], ...slopes],
    drawing: () => ({
      x,
      y: { label: "Price (currency per point)", zero: true, nice: true },
      marks: seriesLines([{ label: "", points: slopes }]).marks,
    }),
  });
  return slopes.length > 1 ? [curve, slope] : [curve];
}
