import { dateAt } from "@headrace/core";
import type { ScaleOptions } from "@observablehq/plot";
import { range } from "d3-array";
import type { Cell } from "../csv";
import type { Timeline } from "../data";
import { MONTHS } from "../wording";

const STRIDES = [1, 2, 3, 4, 6, 12, 24];

export const stepName = ({ calendar }: Timeline): string => calendar?.step ?? "step";

/** A CSV's columns for an instant or a step. */
export const timeHeads = ({ calendar }: Timeline, head: "instant" | "step"): Cell[] =>
  calendar ? [head, "date"] : [head];

export const timeCells = ({ calendar }: Timeline, instant: number): Cell[] =>
  calendar ? [instant, dateAt(calendar, instant)] : [instant];

/** Of a list by step or by instant, the part from today on. */
export const ahead = <Item>({ firstStep }: Timeline, items: readonly Item[]): Item[] => items.slice(firstStep);

/** The step or instant of each item that is `ahead`. */
export const byTime =
  ({ firstStep = 0 }: Timeline) =>
  (_: unknown, index: number): number =>
    firstStep + index;

/** Instants along `pixels`, under their dates if there is a calendar. Step t spans instants t to t + 1. */
export function timeAxis({ steps, calendar, firstStep = 0 }: Timeline, pixels: number, of?: "any year"): ScaleOptions {
  const monthly = calendar?.step === "month" && calendar.start.endsWith("-01");
  const least = ((steps - firstStep) * (!calendar ? 22 + steps / 30 : monthly ? 36 : 54)) / pixels;
  const stride = STRIDES.find((each) => each >= least) ?? 10 * Math.ceil(least / 10);
  // Storage stands still before today, so clamping draws that part of a line as a point.
  const axis = { domain: [firstStep, steps], ticks: range(firstStep, steps + 1, stride), clamp: firstStep > 0 };
  if (!calendar) return { ...axis, label: "Steps from the start" };
  const yearAt = (instant: number): string => dateAt(calendar, instant).slice(0, 4);
  return {
    ...axis,
    label: null,
    tickFormat(instant: number) {
      const [year, month, day] = dateAt(calendar, instant).split("-").map(Number);
      const opens = !of && (instant === firstStep || yearAt(instant) !== yearAt(instant - stride));
      return `${monthly ? "" : `${day} `}${MONTHS[month - 1]}${opens ? `\n${year}` : ""}`;
    },
  };
}
