import { metresAt, storageAtMetres } from "@headrace/core";
import { lineY, type Markish, rect, ruleY, text } from "@observablehq/plot";
import { ticks } from "d3-array";
import type { Reservoir, Timeline, Trace, Window } from "../data";
import { type Drawing, heightFor, innerWidth } from "./chart";
import { byIndex } from "./fan";
import type { Key } from "./legend";
import { fit, widthOf } from "./names";
import { COLOURS } from "./style";
import { timeAxis } from "./time";

const LANE = 20;
/** The pixels that heights in metres take beside the frame. */
const GAUGE = 44;

interface Span {
  from: number;
  to: number;
  min?: number;
  max?: number;
}

interface Frame {
  firstStep: number;
  steps: number;
  /** The storage at its upper edge. */
  top: number;
  pixels: number;
}

/** Runs of instants with the same levels, each a little wider so that a single instant shows. */
function spansOf({ checks }: Window, { steps, firstStep = 0 }: Timeline): Span[] {
  const spans: Span[] = [];
  for (const { instant, min, max } of checks) {
    const last = spans.at(-1);
    if (last?.to === instant - 1 && last.min === min && last.max === max) last.to = instant;
    else spans.push({ from: instant, to: instant, min, max });
  }
  const pad = (steps - firstStep) / 60;
  return spans.map((span) => ({
    ...span,
    from: Math.max(firstStep, span.from - pad),
    to: Math.min(steps, span.to + pad),
  }));
}

/** Each constraint's name and instants have a lane of their own above the frame, so that names never collide. */
function lane(name: string, spans: Span[], place: number, { firstStep, steps, top, pixels }: Frame): Markish {
  const label = fit(name, pixels);
  const half = (widthOf(label) / 2 / pixels) * (steps - firstStep);
  const [x1, x2] = [spans[0].from, spans[spans.length - 1].to];
  const dy = -4 - place * LANE;
  const at = Math.max(firstStep + half, Math.min(steps - half, (x1 + x2) / 2));
  return [
    ruleY([top], { x1, x2, dy, stroke: COLOURS.rule }),
    ruleY(spans, { x1: "from", x2: "to", y: () => top, dy, stroke: COLOURS.rule, strokeWidth: 3 }),
    text([label], { x: at, frameAnchor: "top", lineAnchor: "bottom", dy: dy - 4 }),
  ];
}

/** Round heights along the frame's right edge, each at the storage that it stands for. */
function heights({ range: [low, high], elevation }: Reservoir): Markish {
  if (!elevation) return null;
  const dam = { elevation };
  const [bottom, top] = [
    metresAt(dam, low) ?? elevation[0][1],
    metresAt(dam, high) ?? elevation[elevation.length - 1][1],
  ];
  const marks: { storage: number; label: string }[] = [];
  for (const height of ticks(bottom, top, 6).reverse()) {
    const storage = storageAtMetres(dam, height) ?? Number.NaN;
    const apart = (marks.at(-1)?.storage ?? Infinity) - storage > (high - low) / 10;
    if (apart && storage >= low && storage <= high) marks.push({ storage, label: `${height} m` });
  }
  return text(marks, { y: "storage", text: "label", frameAnchor: "right", textAnchor: "start", dx: 6 });
}

export const MISSED_KEY: Key = { label: "Missed year", shape: "line", colour: COLOURS.missed, weight: 2.2 };

/** Thin lines for the years that held, and bold ones for those that missed. */
export const traceLines = (traces: readonly Trace[], missed: boolean): Markish =>
  traces
    .filter((trace) => trace.missed === missed)
    .map(({ storage }) =>
      lineY(storage, {
        x: byIndex,
        ...(missed
          ? { stroke: COLOURS.missed, strokeWidth: 2.2, strokeOpacity: 0.85, ariaDescription: "a missed year" }
          : { stroke: COLOURS.grey, strokeWidth: 0.7, strokeOpacity: 0.55 }),
      }),
    );

/** A dam's storage through the year: its constraints' windows, with `marks` over them. */
export function storageFrame(
  timeline: Timeline,
  reservoir: Reservoir,
  width: number,
  { marks = [], keys = [] }: Pick<Drawing, "marks" | "keys">,
): Drawing {
  const {
    range: [low, high],
    windows: all,
    elevation,
  } = reservoir;
  const pixels = innerWidth(width) - (elevation ? GAUGE : 0);
  const windows = all.filter(({ checks }) => checks.length > 0);
  const spans = windows.map((window) => spansOf(window, timeline));
  const zones = spans.flat().flatMap(({ from, to, min, max }) => {
    const barred = [min === undefined ? [] : [[min, low]], max === undefined ? [] : [[max, high]]].flat();
    return barred.map(([level, end]) => ({ from, to, level: Math.max(low, Math.min(high, level)), end }));
  });
  const unlevelled = spans.flat().filter(({ min, max }) => min === undefined && max === undefined);
  const lanes = windows.length * LANE;
  const frame = { firstStep: timeline.firstStep ?? 0, steps: timeline.steps, top: high, pixels };
  const across = { x1: "from", x2: "to" };
  return {
    height: heightFor(width) + lanes,
    marginTop: 28 + lanes - (lanes > 0 ? 4 : 0),
    ...(elevation && { marginRight: 16 + GAUGE }),
    x: timeAxis(timeline, pixels),
    y: { label: "Storage (hm³)", domain: [low, high] },
    marks: [
      rect(unlevelled, { ...across, y1: low, y2: high, fill: COLOURS.grey, fillOpacity: 0.18 }),
      rect(zones, { ...across, y1: "level", y2: "end", fill: COLOURS.rule, fillOpacity: 0.3 }),
      ...marks,
      ruleY(zones, { ...across, y: "level", strokeWidth: 2.5, ariaDescription: "a constraint's level" }),
      heights(reservoir),
      windows.map(({ name }, place) => lane(name, spans[place], place, frame)),
    ],
    keys: [
      ...keys,
      zones.length > 0 && { label: "Storage that misses", shape: "area", colour: COLOURS.rule, opacity: 0.4 },
      unlevelled.length > 0 && { label: "Checked, no fixed level", shape: "area", colour: COLOURS.grey, opacity: 0.25 },
    ],
  };
}
