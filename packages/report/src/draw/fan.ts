import type { Spread } from "@headrace/simulator";
import { areaY, lineY, type Markish } from "@observablehq/plot";
import type { Timeline } from "../data";
import type { Key } from "./legend";
import { COLOURS } from "./style";
import { ahead, byTime } from "./time";

export const FAN_COLUMNS = ["p05", "p25", "p50", "p75", "p95", "mean"] as const;

export const fanCells = (spread: Spread): number[] => FAN_COLUMNS.map((column) => spread[column]);

export const FAN_KEYS: readonly Key[] = [
  { label: "Median", shape: "line", colour: COLOURS.water, weight: 2.5 },
  { label: "25–75%", shape: "area", colour: COLOURS.water, opacity: 0.36 },
  { label: "5–95%", shape: "area", colour: COLOURS.water, opacity: 0.15 },
];

export const byIndex = (_: unknown, index: number): number => index;

/** A value for each step is drawn level across it, so the last needs an end. */
export const closed = <Item>(items: readonly Item[]): Item[] => [...items, items[items.length - 1]];

/** `between` goes over the bands and under the median. */
export function fan(
  timeline: Timeline,
  spreads: readonly Spread[],
  by: "instant" | "step",
  between?: Markish,
): Markish {
  const data = ahead(timeline, by === "step" ? closed(spreads) : spreads);
  const along = { x: byTime(timeline), curve: by === "step" ? "step-after" : "linear" } as const;
  return [
    areaY(data, { ...along, y1: "p05", y2: "p95", fill: COLOURS.water, fillOpacity: 0.15 }),
    areaY(data, { ...along, y1: "p25", y2: "p75", fill: COLOURS.water, fillOpacity: 0.25 }),
    between,
    lineY(data, { ...along, y: "p50", stroke: COLOURS.water, strokeWidth: 2.5 }),
  ];
}
