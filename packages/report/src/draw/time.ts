import { dateAt } from "@headrace/core";
import type { ScaleOptions } from "@observablehq/plot";
import { range } from "d3-array";
import type { Cell } from "../csv";
import type { Timeline } from "../data";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const STRIDES = [1, 2, 3, 4, 6, 12, 24];

export const stepName = ({ calendar }: Timeline): string => calendar?.step ?? "step";

/** A CSV's columns for an instant or a step. */
export const timeHeads = ({ calendar }: Timeline, head: "instant" | "step"): Cell[] =>
  calendar ? [head, "date"] : [head];

export const timeCells = ({ calendar }: Timeline, instant: number): Cell[] =>
  calendar ? [instant, dateAt(calendar, instant)] : [instant];

/** Instants along `pixels`, under their dates if there is a calendar. Step t spans instants t to t + 1. */
export function timeAxis({ steps, calendar }: Timeline, pixels: number): ScaleOptions {
  const monthly = calendar?.step === "month" && calendar.start.endsWith("-01");
  const least = (steps * (!calendar ? 22 + steps / 30 : monthly ? 36 : 54)) / pixels;
  const stride = STRIDES.find((each) => each >= least) ?? 10 * Math.ceil(least / 10);
  const axis = { domain: [0, steps], ticks: range(0, steps + 1, stride) };
  if (!calendar) return { ...axis, label: "Steps from the start" };
  const yearAt = (instant: number): string => dateAt(calendar, instant).slice(0, 4);
  return {
    ...axis,
    label: null,
    tickFormat(instant: number) {
      const [year, month, day] = dateAt(calendar, instant).split("-").map(Number);
      const opens = instant === 0 || yearAt(instant) !== yearAt(instant - stride);
      return `${monthly ? "" : `${day} `}${MONTHS[month - 1]}${opens ? `\n${year}` : ""}`;
    },
  };
}
