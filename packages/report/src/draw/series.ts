import { dot, line, type Markish } from "@observablehq/plot";
import type { Key } from "./legend";
import { seriesStyle } from "./style";

/** More points than this on a line are not marked one by one. */
const DOTTED = 30;

export interface Series {
  label: string;
  points: [number, number][];
}

/** The first has larger dots, so that it shows where another lies on top of it. */
export function seriesLines(series: readonly Series[]): { marks: Markish[]; keys: Key[] } {
  return {
    marks: series.map(({ points }, index) => {
      const { colour, dash } = seriesStyle(index);
      return [
        line(points, { stroke: colour, strokeDasharray: dash, strokeWidth: 2 }),
        points.length <= DOTTED ? dot(points, { fill: colour, r: index === 0 ? 3.6 : 2.2 }) : null,
      ];
    }),
    keys: series.map(({ label }, index) => ({ label, shape: "line", ...seriesStyle(index) })),
  };
}

/** The points where `read` has something to say, numbered from 1. */
export const numbered = <Item>(items: readonly Item[], read: (item: Item) => number | undefined): Series["points"] =>
  items.flatMap((item, index): Series["points"] => {
    const value = read(item);
    return value === undefined ? [] : [[index + 1, value]];
  });

/** Ticks for a count, such as sweeps or years, which has no halves. */
export const wholeTicks = (value: number): string => (Number.isInteger(value) ? `${value}` : "");
