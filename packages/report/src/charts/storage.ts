import { formatNumber, metresAt } from "@headrace/core";
import { lineY } from "@observablehq/plot";
import { type Chart, chart } from "../draw/chart";
import { FAN_COLUMNS, FAN_KEYS, fan, fanCells } from "../draw/fan";
import { MISSED_KEY, storageFrame, traceLines } from "../draw/storage-frame";
import { COLOURS } from "../draw/style";
import { ahead, timeCells, timeHeads } from "../draw/time";
import { estimatedFrom, naming, type Place } from "./place";

function describeMisses({ dam: { windows, missedYears, traces } }: Place): string {
  if (windows.length === 0) return "";
  if (missedYears === 0) return " None of them misses a constraint here.";
  const drawn = traces.filter(({ missed }) => missed).length;
  const which = drawn < missedYears ? `the first ${drawn} are` : drawn > 1 ? "they are" : "it is";
  return ` A constraint here is missed in ${formatNumber(missedYears)} of them, and ${which} drawn in bold.`;
}

export function storageChart(place: Place): Chart {
  const { policy, dam, index } = place;
  const { traces } = dam;
  const quantiles = dam.elevation ? FAN_COLUMNS.filter((column) => column !== "mean") : [];
  const curves = policy.summary.ruleCurves?.filter((point) => point.dam === dam.name) ?? [];
  return chart({
    ...naming(policy.dams, index, "storage", "Storage through the year"),
    caption: `The inner band holds half of the years, and the outer one nine in ten. ${estimatedFrom(policy)}${describeMisses(place)}`,
    rows: [
      [
        "dam",
        ...timeHeads(policy, "instant"),
        ...FAN_COLUMNS.map((column) => `${column}_hm3`),
        ...traces.map(({ year, missed }) => `${missed ? "missed_" : ""}scenario_${year}_hm3`),
        ...quantiles.map((column) => `${column}_m`),
      ],
      ...ahead(
        policy,
        dam.storage.map((spread, instant) => [
          dam.name,
          ...timeCells(policy, instant),
          ...fanCells(spread),
          ...traces.map(({ storage }) => storage[instant]),
          ...quantiles.map((column) => metresAt(dam, spread[column])),
        ]),
      ),
    ],
    drawing: (width) =>
      storageFrame(policy, dam, width, {
        marks: [
          traceLines(traces, false),
          fan(policy, dam.storage, "instant", traceLines(traces, true)),
          ["min", "max"].map((y) => lineY(curves, { x: "instant", y, strokeDasharray: "5 3" })),
        ],
        keys: [
          ...FAN_KEYS,
          traces.some(({ missed }) => !missed) && { label: "One year", shape: "line", colour: COLOURS.grey, weight: 1 },
          dam.missedYears > 0 && MISSED_KEY,
          curves.length > 0 && { label: "Rule curves", shape: "line", colour: COLOURS.ink, weight: 1.5, dash: "5 3" },
        ],
      }),
  });
}
