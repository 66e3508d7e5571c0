// Plot's own legends are HTML, or need a canvas. These are part of the SVG, so a chart is whole wherever it goes.
import { fit, widthOf } from "./names";
import { type Ramp, short } from "./style";

export const FONT_SIZE = 12;
const ROW = 18;
const SAMPLE = 20;

export interface Key {
  label: string;
  shape: "line" | "area" | "dot" | "ring" | "triangle";
  colour: string;
  opacity?: number;
  weight?: number;
  dash?: string;
}

export interface Legend {
  keys?: readonly (Key | false)[];
  ramp?: Ramp;
}

type Attributes = Record<string, string | number>;

export function svgElement(document: Document, name: string, attributes: Attributes, text?: string): Element {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [attribute, value] of Object.entries(attributes)) element.setAttribute(attribute, `${value}`);
  if (text !== undefined) element.textContent = text;
  return element;
}

function sampleOf({ shape, colour, weight = 2, dash = "none" }: Key): [string, Attributes] {
  const stroked = { fill: "none", stroke: colour, "stroke-width": weight, "stroke-dasharray": dash };
  if (shape === "line") return ["line", { x2: SAMPLE, ...stroked }];
  if (shape === "area") return ["rect", { y: -6, width: SAMPLE, height: 12, fill: colour }];
  if (shape === "triangle") return ["path", { d: "M4,5h12l-6,-10z", fill: colour }];
  return ["circle", { cx: SAMPLE / 2, r: 4, ...(shape === "ring" ? stroked : { fill: colour }) }];
}

export function drawLegend(
  document: Document,
  { keys = [], ramp }: Legend,
  width: number,
): { element: Element; height: number } {
  const element = svgElement(document, "g", { "aria-label": "legend", "text-anchor": "start" });
  const add = (name: string, attributes: Attributes, text?: string): void =>
    element.append(svgElement(document, name, attributes, text));
  let height = 0;
  if (ramp) {
    const band = Math.min(56, (width - 4) / ramp.colours.length);
    add("text", { x: 2, y: 12 }, ramp.label);
    for (const [index, fill] of ramp.colours.entries())
      add("rect", { x: 2 + index * band, y: 18, width: band, height: 10, fill });
    for (const [index, limit] of ramp.breaks.entries())
      add("text", { x: 2 + (index + 1) * band, y: 42, "text-anchor": "middle" }, short(limit));
    height = 48;
  }
  let x = width;
  for (const key of keys) {
    if (!key) continue;
    const label = fit(key.label, width - SAMPLE - 8);
    const length = SAMPLE + 5 + widthOf(label);
    if (x + length > width) [x, height] = [2, height + ROW];
    const [shape, attributes] = sampleOf(key);
    add(shape, { ...attributes, opacity: key.opacity ?? 1, transform: `translate(${x},${height - ROW / 2})` });
    add("text", { x: x + SAMPLE + 5, y: height - ROW / 2 + 4 }, label);
    x += length + 14;
  }
  return { element, height };
}
