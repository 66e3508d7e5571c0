import { type PlotOptions, plot } from "@observablehq/plot";
import { type Cell, csv } from "../csv";
import { drawLegend, FONT_SIZE, type Legend, svgElement } from "./legend";
import { short } from "./style";

export interface Chart {
  /** Unique in a report, and free of users' text. */
  id: string;
  title: string;
  /** How to read it, and whether its figures are bounds, exact or estimates. */
  caption: string;
  csv: string;
  /** An SVG element, laid out for a width in pixels. Its text takes the CSS `color` around it. */
  draw(options: { document: Document; width: number }): Element;
}

export interface Drawing extends Omit<PlotOptions, "title" | "caption" | "legend">, Legend {}

interface ChartSpec extends Pick<Chart, "id" | "title" | "caption"> {
  rows: readonly (readonly Cell[])[];
  drawing(width: number): Drawing;
}

export const isNarrow = (width: number): boolean => width < 480;

/** The pixels between the default margins. */
export const innerWidth = (width: number): number => width - 66;

export const heightFor = (width: number): number => (isNarrow(width) ? 220 : 310);

/** Gives a drawing the report's look, its legend and its accessible name. */
export function chart({ id, title, caption, rows, drawing }: ChartSpec): Chart {
  return {
    id,
    title,
    caption,
    csv: csv(rows),
    draw({ document, width }) {
      const { keys, ramp, x, y, height = heightFor(width), ...options } = drawing(width);
      const axis = { labelArrow: "none", tickFormat: short, tickSize: 4 } as const;
      const svg = plot({
        document,
        width,
        height,
        marginTop: 28,
        marginRight: 16,
        marginBottom: 42,
        marginLeft: 50,
        ...options,
        x: { ...axis, labelAnchor: "center", tickSpacing: 72, ...x },
        y: { ...axis, grid: true, tickSpacing: 40, ...y },
      });
      const legend = drawLegend(document, { keys, ramp }, width);
      legend.element.setAttribute("transform", `translate(0,${height + 6})`);
      const whole = height + 6 + legend.height;
      svg.prepend(svgElement(document, "title", {}, title));
      svg.append(legend.element);
      const attributes = { role: "img", height: whole, viewBox: `0 0 ${width} ${whole}`, "font-size": FONT_SIZE };
      for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, `${value}`);
      return svg;
    },
  };
}
