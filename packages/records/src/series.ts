import { dateToDay, dayToDate, HeadraceError } from "@headrace/core";
import { blockMeans } from "./blocks";
import type { Unit } from "./cells/unit";
import type { Reader } from "./reader";
import { DAY, mayChangeClocks, mondayOf } from "./time/days";
import type { Spans } from "./time/spans";

/** One series of a record, and how it was read. Dates are YYYY-MM-DD. */
export interface Series {
  kind: "inflow" | "price";
  /** The heading of the values. */
  column: string;
  /** The unit of the file's values. */
  unit: string;
  /** The first day with a value. */
  from: string;
  /** The last day with a value. */
  to: string;
  /** The usual spacing: "month", "week", "day", "hour", one such as "15 minutes", or "irregular". */
  resolution: string;
  /** How many values were read. */
  count: number;
  /** The runs of days, both ends included, that lack some data; `days` is how much they lack. */
  gaps: { from: string; to: string; days: number }[];
  /** What was found or settled about the file's layout. */
  format: {
    sheet?: string;
    separator?: string;
    decimal: "." | ",";
    dateOrder?: "dmy" | "mdy" | "ymd";
    firstLine: number;
  };
  warnings: string[];
  /**
   * The volume in hm3, or the time-weighted mean price per MWh, of the days from `from` up to but not including `to`.
   * `coverage` is the share of that time with data. Under 80% there is no value; above, the rest counts at the mean.
   */
  over(from: string, to: string): { value: number | undefined; coverage: number };
  /** For prices: that time sorted by price and cut into `count` equal blocks, as the mean of each, the dearest first. */
  blocksOver?(from: string, to: string, count: number): number[] | undefined;
}

const LEAST_COVERAGE = 0.8;
const SLACK = 1e-6;

export function dayFrom(date: string): number {
  const count = dateToDay(date);
  if (Number.isNaN(count)) throw new HeadraceError("invalid", `"${date}" is not a date. Write it as YYYY-MM-DD.`);
  return count;
}

/** Drops the noise of summing, so that a price of 54.56 comes back as 54.56. */
const tidy = (value: number): number => Number(value.toPrecision(13));

/** For each day from `first`: its hm3 or its price times days, the days with data, and its own length in days. */
function byDay({ starts, lengths, values, local }: Spans, { measure, factor }: Unit, reader: Reader) {
  let [earliest, latest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let k = 0; k < starts.length; k++) {
    earliest = Math.min(earliest, starts[k]);
    latest = Math.max(latest, starts[k] + lengths[k]);
  }
  const first = Math.floor(earliest / DAY);
  const sums = new Float64Array(Math.ceil(latest / DAY - SLACK) - first);
  const covered = new Float64Array(sums.length);
  for (let k = 0; k < starts.length; k++) {
    const [start, end] = [starts[k] - first * DAY, starts[k] + lengths[k] - first * DAY];
    const rate = (values[k] * factor) / (measure === "volume" ? lengths[k] / DAY : 1);
    for (let day = Math.floor(start / DAY); day * DAY < end; day++) {
      const share = (Math.min(end, (day + 1) * DAY) - Math.max(start, day * DAY)) / DAY;
      sums[day] += rate * share;
      covered[day] += share;
    }
  }
  const isShort = (share: number, day: number): boolean =>
    local && Math.abs(share - 23 / 24) < SLACK && mayChangeClocks(first + day);
  const whole = covered.map((share, day) => (share > 1 - SLACK || isShort(share, day) ? share : 1));
  // A market that is quoted on working days only lacks nothing at weekends.
  const isWeekend = (day: number): boolean => first + day - mondayOf(first + day) > 4;
  if (measure === "price" && sums.length > 21 && covered.every((share, day) => share === 0 || !isWeekend(day))) {
    reader.warn("There are no prices at weekends, so each mean is that of working days.");
    for (const day of whole.keys()) if (isWeekend(day)) whole[day] = 0;
  }
  return { first, sums, covered, whole };
}

export function aggregate(
  spans: Spans,
  unit: Unit,
  reader: Reader,
): Pick<Series, "from" | "to" | "gaps" | "over" | "blocksOver"> {
  const { first, sums, covered, whole } = byDay(spans, unit, reader);
  const gaps: Series["gaps"] = [];
  for (let day = 0; day < sums.length; day++) {
    const start = day;
    let days = 0;
    for (; day < sums.length && covered[day] < whole[day]; day++) days += whole[day] - covered[day];
    if (days > 0)
      gaps.push({ from: dayToDate(first + start), to: dayToDate(first + day - 1), days: Number(days.toFixed(4)) });
  }
  return {
    from: dayToDate(first),
    to: dayToDate(first + sums.length - 1),
    gaps,
    ...(unit.measure === "price" && {
      blocksOver: (from: string, to: string, count: number) =>
        blockMeans(spans, dayFrom(from), dayFrom(to), count)?.map((mean) => tidy(mean * unit.factor)),
    }),
    over(from, to) {
      const [start, end] = [dayFrom(from) - first, dayFrom(to) - first];
      let [sum, known, length] = [0, 0, end - start];
      for (let day = Math.max(start, 0); day < Math.min(end, sums.length); day++) {
        sum += sums[day];
        known += covered[day];
        length += whole[day] - 1;
      }
      const coverage = length > 0 ? Number((known / length).toFixed(9)) : 0;
      if (coverage < LEAST_COVERAGE) return { value: undefined, coverage };
      return { value: tidy((sum / known) * (unit.measure === "price" ? 1 : length)), coverage };
    },
  };
}
