import type { Stamp } from "../cells/stamp";
import { quote, type Reader } from "../reader";
import { fold } from "../words";
import { realDay, weekStart } from "./days";

export type DateOrder = "dmy" | "mdy" | "ymd";

type Stamps = readonly (Stamp | undefined)[];

const PATTERNS: Record<DateOrder, RegExp> = {
  dmy: /\b(dd|tt|jj|gg)\W?mm\W?(yy|jj|aa)/,
  mdy: /\bmm\W?dd\W?yy/,
  ymd: /\b(yy|aa)\W?mm\W?(dd|jj)/,
};
/** A year of two digits is never more than this far in the future. */
const YEARS_AHEAD = 5;

const isOpen = (stamp?: Stamp): boolean => stamp?.form === "xxy" || stamp?.form === "xxx";

export const yearOf = ({ form, a, c }: Stamp, order?: DateOrder): number =>
  form === "xxy" || (form === "xxx" && order !== "ymd") ? c : a;

/** What to add to each year. Two-digit years follow on from their neighbours, and end no later than about now. */
function centuriesOf(stamps: Stamps, order?: DateOrder): number[] {
  let [century, last, latest] = [0, Number.NaN, Number.NEGATIVE_INFINITY];
  const centuries = stamps.map((stamp) => {
    const year = stamp ? yearOf(stamp, order) : 100;
    if (year >= 100) return Number.NaN;
    if (Math.abs(year - last) > 50) century += year < last ? 100 : -100;
    last = year;
    latest = Math.max(latest, century + year);
    return century;
  });
  const base = 100 * Math.floor((new Date().getUTCFullYear() + YEARS_AHEAD - latest) / 100);
  return centuries.map((each) => each + base || 0);
}

/** The day of each stamp, and NaN where there is none. */
export function daysOf(stamps: Stamps, order?: DateOrder): Float64Array {
  const centuries = stamps.some((stamp) => stamp && yearOf(stamp, order) < 100)
    ? centuriesOf(stamps, order)
    : undefined;
  const days = new Float64Array(stamps.length).fill(Number.NaN);
  for (let index = 0; index < stamps.length; index++) {
    const stamp = stamps[index];
    if (!stamp) continue;
    const { form, a, b, c } = stamp;
    const year = yearOf(stamp, order) + (centuries?.[index] ?? 0);
    if (form === "week") days[index] = weekStart(year, b);
    else if (!isOpen(stamp) || (form === "xxx" && order === "ymd")) days[index] = realDay(year, b, c);
    else days[index] = order === "mdy" ? realDay(year, a, b) : realDay(year, b, a);
  }
  return days;
}

/** The share of their span that days fill, at their usual spacing of at most `longest` days. */
function fullness(days: Float64Array, longest: number): number {
  const sorted = Float64Array.from(new Set(days.filter(Number.isFinite))).sort();
  const steps = sorted
    .slice(1)
    .map((day, k) => day - sorted[k])
    .sort();
  const step = Math.min(steps[steps.length >> 1] ?? 1, longest);
  return Math.min(1, (sorted.length * step) / (sorted[sorted.length - 1] - sorted[0] + step));
}

/** The order of day, month and year, if any stamp leaves it open. `texts` are the stamps as written. */
export function settleOrder(
  stamps: Stamps,
  { texts, lines, hints }: { texts: readonly string[]; lines: readonly number[]; hints: readonly string[] },
  reader: Reader,
): DateOrder | undefined {
  const first = stamps.findIndex(isOpen);
  if (first < 0) return undefined;
  const { dateOrder } = reader.options;
  const possible: DateOrder[] = stamps.some((stamp) => stamp?.form === "xxy") ? ["dmy", "mdy"] : ["dmy", "mdy", "ymd"];
  if (dateOrder && possible.includes(dateOrder)) return dateOrder;
  const choice = (orders: readonly DateOrder[]): string =>
    orders.map((order) => reader.option("dateOrder", order)).join(" or ");
  if (dateOrder)
    throw reader.refusal(`${quote(texts[first])} ends with its year. Give ${choice(possible)}.`, lines[first]);
  const readings = possible.map((order) => {
    const days = daysOf(stamps, order);
    return { order, days, faults: days.filter(Number.isNaN).length };
  });
  const fewest = Math.min(...readings.map(({ faults }) => faults));
  const fit = readings.filter(({ faults }) => faults === fewest);
  if (fit.length === 1) return fit[0].order;
  const stated = fit.filter(({ order }) => hints.some((hint) => PATTERNS[order].test(fold(hint))));
  if (stated.length === 1) return stated[0].order;
  // The first of each month, read the wrong way round, is twelve days of January and then nothing for a year.
  const longest = new Set(stamps.map((stamp) => stamp?.minute)).size > 3 ? 1 : 31;
  const shares = fit.map(({ days }) => fullness(days, longest));
  const full = fit.filter((_, k) => 2 * shares[k] > Math.max(...shares));
  if (full.length === 1 && Math.max(...shares) > 0.5) return full[0].order;
  // Nobody writes the month first with dots.
  if (fit[0].order === "dmy" && /^\d+\. ?\d+\. ?\d{4}/.test(texts[first])) return "dmy";
  if (fit.every(({ days }) => days.every((day, k) => Object.is(day, fit[0].days[k])))) return fit[0].order;
  const shown = Math.max(
    first,
    stamps.findIndex((stamp) => isOpen(stamp) && stamp?.a !== stamp?.b),
  );
  const message = `The order of day and month in ${quote(texts[shown])} is ambiguous.`;
  throw reader.refusal(`${message} Give ${choice(fit.map(({ order }) => order))}.`, lines[shown]);
}
