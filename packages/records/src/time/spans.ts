import { dayToParts } from "@headrace/core";
import type { Reader } from "../reader";
import { commonest, sampleOf } from "../sheet/sheet";
import { DAY, mayChangeClocks, monthStart } from "./days";
import type { Times } from "./times";

/** The stretch of time that each value stands for, in order. */
export interface Spans {
  starts: number[];
  /** In minutes. */
  lengths: number[];
  values: number[];
  resolution: string;
  /** Whether the clock may change for the summer. */
  local: boolean;
}

/** Stands for any gap of 28 to 31 days. */
const MONTH = 31 * DAY;
/** So many equal gaps in a row are a spacing, rather than missing rows. */
const SETTLED = 12;

const classOf = (gap: number): number => (gap >= 28 * DAY && gap <= MONTH ? MONTH : gap);

function describe(step: number): string {
  const [count, noun] = step >= DAY ? [step / DAY, "day"] : step % 60 === 0 ? [step / 60, "hour"] : [step, "minute"];
  if (step === MONTH || step === 7 * DAY) return step === MONTH ? "month" : "week";
  return count === 1 ? noun : `${Number(count.toFixed(2))} ${noun}s`;
}

/** The spacing in force at each time. It may change, as when a market moves from hours to quarters. */
function stepsOf(gaps: readonly number[], usual: number): number[] {
  const steps: number[] = [];
  let step = usual;
  for (let first = 0, last = 0; first < gaps.length; first = last) {
    while (last < gaps.length && gaps[last] === gaps[first]) last++;
    if (gaps[first] === usual || (last - first >= SETTLED && gaps[first] <= MONTH)) step = gaps[first];
    for (let k = first; k < last; k++) steps.push(step);
  }
  return [...steps, step];
}

/** Moves times to the start of their day or month, where there is one value for each. */
function snap(moments: number[], { late, utc }: Times, reader: Reader): number[] {
  const gaps = moments.slice(1).map((moment, k) => moment - moments[k]);
  if (gaps.filter((gap) => gap < DAY - 120).length > gaps.length / 50) return moments;
  const minuteOf = (moment: number): number => moment - DAY * Math.floor(moment / DAY);
  const eve = utc && moments.every((moment) => [21 * 60, 22 * 60, 23 * 60].includes(minuteOf(moment)));
  if (eve) reader.warn("Each time is late in the evening in UTC, and was read as the local midnight that follows.");
  const days = moments.map((moment) => Math.floor(moment / DAY) + (eve ? 1 : late ? -1 : 0));
  if (days.some((day, k) => day === days[k - 1])) return moments;
  const monthly = gaps.length > 0 && gaps.every((gap) => gap >= 27 * DAY) && gaps.some((gap) => gap !== 28 * DAY);
  const firsts = monthly ? days.map((day) => monthStart(day)) : [];
  return (monthly && new Set(firsts).size === days.length ? firsts : days).map((day) => day * DAY);
}

/** Sorts the dated rows, and groups those that share a time. */
function groupRows({ at }: Times): { order: number[]; firsts: number[] } {
  const order: number[] = [];
  for (let index = 0; index < at.length; index++) if (!Number.isNaN(at[index])) order.push(index);
  order.sort((a, b) => at[a] - at[b]);
  const firsts: number[] = [];
  for (let k = 0; k < order.length; k++) if (k === 0 || at[order[k]] !== at[order[k - 1]]) firsts.push(k);
  return { order, firsts };
}

/** `clash` is the refusal for two rows that give one time different values. */
export function spansOf(
  times: Times,
  values: Float64Array,
  clash: (first: number, second: number) => Error,
  reader: Reader,
): Spans {
  const { order, firsts } = groupRows(times);
  const moments = snap(
    firsts.map((k) => times.at[order[k]]),
    times,
    reader,
  );
  const gaps = moments.slice(1).map((moment, k) => classOf(moment - moments[k]));
  const sample = [...sampleOf(gaps, 5000)].sort((a, b) => a - b);
  const allFirsts = sample[0] >= MONTH && moments.every((moment) => dayToParts(moment / DAY).dayOfMonth === 1);
  const grain = times.grain ?? (allFirsts && sample[0] === MONTH ? "month" : undefined);
  const usual = grain ? (grain === "month" ? MONTH : 7 * DAY) : (commonest(sample) ?? DAY);
  if (usual > MONTH && !times.ends)
    throw reader.refusal(
      "The values are more than a month apart. A record needs one for each month, week, day or hour.",
    );
  // A logger that writes only when the flow changes has no spacing; each of its readings holds for up to a day.
  const regular = grain || sample.filter((gap) => gap % usual === 0 && gap <= 4 * usual).length >= 0.6 * sample.length;
  const steps = regular ? stepsOf(gaps, usual) : moments.map(() => Math.max(DAY, usual));
  const spans: Spans = {
    starts: [],
    lengths: [],
    values: [],
    resolution: regular ? describe(usual) : "irregular",
    local: !times.utc,
  };
  const statedAt = (k: number): number => (times.ends?.[order[firsts[k]]] ?? Number.NaN) * DAY - moments[k];
  // An interval ends either on its last day, or on the day on which the next one starts.
  const abutting = times.ends && moments.some((moment, k) => statedAt(k) === moments[k + 1] - moment);
  const repeats: number[][] = [];
  let copies = 0;
  for (let k = 0; k < moments.length; k++) {
    let [start, step] = [moments[k], steps[k]];
    const day = Math.floor(start / DAY);
    const backwards = times.closing && step < MONTH && step !== DAY;
    const gap = backwards ? start - moments[k - 1] : moments[k + 1] - start;
    if (step === MONTH && monthStart(day) === day) step = monthStart(day, 1) * DAY - start;
    // Thirds of a month, and years of 52 weeks, have a last interval that is a little longer.
    let length = gap < step || (step > DAY && gap <= 1.3 * step && steps[k] !== MONTH) ? gap : step;

    const stated = statedAt(k);
    if (stated > DAY) length = Math.min(stated + (abutting ? 0 : DAY), gap || Number.POSITIVE_INFINITY);
    if (backwards) start -= length - (step > DAY ? DAY : 0);
    const twice = step <= 60 && !times.utc && start - day * DAY < 4 * 60 && mayChangeClocks(day);
    let kept = -1;
    let doubled = false;
    for (let at = firsts[k]; at < (firsts[k + 1] ?? order.length); at++) {
      const row = order[at];
      if (Number.isNaN(values[row])) continue;
      const same = kept >= 0 && (values[row] === values[kept] || (doubled && values[row] === spans.values.at(-1)));
      if (same && twice && !doubled) repeats.push([start, length, values[row]]);
      else if (same) copies++;
      else if (kept >= 0 && (!twice || doubled)) throw clash(kept, row);
      else {
        doubled = kept >= 0;
        kept = doubled ? kept : row;
        spans.starts.push(start);
        spans.lengths.push(length);
        spans.values.push(values[row]);
      }
    }
  }
  // The hour that a clock change repeats may well repeat its value too. That is no copy, unless other rows are.
  for (const [start, length, value] of copies === 0 ? repeats : []) {
    spans.starts.push(start);
    spans.lengths.push(length);
    spans.values.push(value);
  }
  if (copies > 0) reader.warn(`Rows that repeat an earlier date and value were counted once: ${copies} of them.`);
  return spans;
}
