import { fold } from "../words";
import { monthNamed } from "./months";

/** A date as written, before the order of its numbers is settled. */
export interface Stamp {
  /** `ymd`: in that order. `xxy`: the year is last. `xxx`: any order. `week`: an ISO year and week. */
  form: "ymd" | "xxy" | "xxx" | "month" | "week";
  /** A year under 100 lacks its century. */
  a: number;
  b: number;
  c: number;
  /** Minutes after midnight, on the clock as written. */
  minute?: number;
  utc?: boolean;
  /** The other end of an interval. */
  end?: Stamp;
}

const ISO = /^\d{4}-\d\d-\d\d(?:[T ](?:[01]\d|2[0-4]):[0-5]\d(?::00(?:\.0+)?)?Z?)?$/;
const YEAR_FIRST = /^(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)(?!\d)\.?/;
const YEAR_LAST = /^(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)(?!\d)\.?/;
const CLOCK = /^(\d\d?)(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)?|h)?\s?(?:([ap])\.? ?m\b\.?|uhr)?/i;
const ZONE = /^\s?(?:z|\(?[a-z]{2,4}\)?|[ab])?\s?(?:[+-]\d\d?(?::?\d\d)?)?$/i;
const UNIVERSAL = /^\s?(?:z|\(?(?:utc|gmt)\)?|\+00(?::?00)?)$/i;
const RANGE = /\s(?:[-–—]|to|bis|au|al)\s|(?<=[:-]\d\dZ?)\/(?=\d{4}-)/;

const stampOf = (form: Stamp["form"], a: number, b: number, c: number): Stamp => ({
  form,
  a,
  b,
  c,
  minute: undefined,
  utc: false,
});

/** A time of day, or the start of a range of them, in minutes. */
export function parseClock(text: string): { minute: number; utc: boolean } | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const [whole, hours, minutes = 0, seconds = 0, half] = match;
  const rest = text.slice(whole.length);
  if (rest && !ZONE.test(rest) && !/^\s?[-–]\s?\d\d?([:.h]\d\d)?h?(:00)?$/.test(rest)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const minute = 60 * hour + Number(minutes) + Number(seconds) / 60;
  return minute <= 1500 && Number(minutes) < 60 ? { minute, utc: UNIVERSAL.test(rest) } : undefined;
}

function withClock(stamp: Stamp, rest: string): Stamp | undefined {
  if (rest === "" || /^(z|[+-]\d\d:\d\d)$/i.test(rest)) return stamp;
  const time = rest.replace(/^(?:T|[,_:]?\s*(?:kl\.? |at |um )?)/i, "");
  // A bare number after a date is more likely a value than an hour.
  const clock =
    time !== rest && /^(\d\d?([:h]|\s?[ap]m|\s?[-–]\s?\d)|\d\d\.\d\d(\.\d\d)?$)/i.test(time) && parseClock(time);
  const found = clock || (rest[0] === "T" && parseClock(time));
  if (!found) return undefined;
  stamp.minute = found.minute;
  stamp.utc = found.utc;
  return stamp;
}

/** "3 März 2020", "Mar 3, 2020", "1er janv. 2020", "03-Mar-20", "enero de 2020", "2020-Mar". */
function parseWorded(text: string): Stamp | undefined {
  const [, date, time = ""] = /^(.*?)((?:,? |T|:)\d\d?:\d\d.*)?$/.exec(text) ?? [];
  const tokens = fold(date ?? "").match(/\p{L}+|\d+/gu) ?? [];
  const words = tokens.filter((token) => !/^(\d+|de|del|of|st|nd|rd|th|er|o|r|den|feira)$/.test(token));
  const numbers = tokens.filter((token) => /^\d/.test(token));
  // A weekday may come first, and may look like a month, as "mar" does.
  const weekday = numbers.length === 2 && words.length === 2 && tokens[0] === words[0];
  const month = words.length === 1 || weekday ? monthNamed(words[words.length - 1]) : undefined;
  if (!month || numbers.length === 0 || numbers.length > 2) return undefined;
  const [year, day] = numbers[0].length === 4 ? numbers : [...numbers].reverse();
  if ((year.length !== 4 && year.length !== 2) || day?.length > 2) return undefined;
  if (day === undefined) return stampOf("month", Number(year), month, 1);
  return withClock(stampOf("ymd", Number(year), month, Number(day)), time);
}

/** Most long records are written this way, so it is read without a search for its parts. */
function parseIso(text: string): Stamp {
  const pair = (at: number): number => 10 * (text.charCodeAt(at) - 48) + text.charCodeAt(at + 1) - 48;
  const stamp = stampOf("ymd", 100 * pair(0) + pair(2), pair(5), pair(8));
  if (text.length > 10) stamp.minute = 60 * pair(11) + pair(14);
  stamp.utc = text.endsWith("Z");
  return stamp;
}

function parseSingle(text: string): Stamp | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match) return withClock(stampOf("ymd", +match[1], +match[2], +match[3]), text.slice(match[0].length));
  match = YEAR_LAST.exec(text) ?? /^(\d\d?) (\d\d?) (\d{4})$/.exec(text);
  if (match) {
    const form = match[3].length === 4 ? "xxy" : "xxx";
    return withClock(stampOf(form, +match[1], +match[2], +match[3]), text.slice(match[0].length));
  }
  match = /^(\d{4})(?:[-/]|[- ]?M)(0?[1-9]|1[0-2])$/i.exec(text);
  if (match) return stampOf("month", +match[1], +match[2], 1);
  match = /^(0?[1-9]|1[0-2])[-/](\d{4})$/.exec(text);
  if (match) return stampOf("month", +match[2], +match[1], 1);
  match = /^(\d{4})[- ]?[WUSV](\d\d?)$/i.exec(text);
  if (match) return stampOf("week", +match[1], +match[2], 1);
  if (!/\p{L}{2}/u.test(text)) return /^\d{8}[T/ _]\d/.test(text) ? parseDigits(text) : undefined;
  const afterWeekday = /^\p{L}{2,12}\.?,? (\d+[-/.]\d+[-/.]\d.*)$/u.exec(text)?.[1];
  return afterWeekday ? parseSingle(afterWeekday) : parseWorded(text);
}

/** A date, a month, a week or an interval, in a spelling that cannot be a plain number. */
export function parseStamp(text: string): Stamp | undefined {
  if (ISO.test(text)) return parseIso(text);
  if (text.length < 5 || text.length > 90 || !/\d/.test(text)) return undefined;
  const range = text.length > 16 ? RANGE.exec(text) : null;
  if (!range) return parseSingle(text);
  const start = parseSingle(text.slice(0, range.index));
  if (start) start.end = parseSingle(text.slice(range.index + range[0].length));
  return start;
}

const COMPACT = /^((?:1[89]|2[01])\d\d)(0[1-9]|1[0-2])(?:([0-3]\d)(?:[T/ _]?([0-2]\d):?(\d\d)?:?(?:\d\d)?(Z)?)?)?$/;

/** YYYYMMDD with or without a time, YYYYMM, YYYY.MM or MM.YYYY. Only a whole column of these is surely dates. */
export function parseDigits(text: string): Stamp | undefined {
  const match = COMPACT.exec(text);
  if (!match) {
    const [, month, year] = /^(0?[1-9]|1[0-2])\.((?:1[89]|20)\d\d)$/.exec(text) ?? [];
    const [, first = year, second = month] = /^((?:1[89]|20)\d\d)\.(0[1-9]|1[0-2])$/.exec(text) ?? [];
    return first ? stampOf("month", +first, +second, 1) : undefined;
  }
  const [, year, month, day, hour, minute = 0, zone] = match;
  const stamp = stampOf(day ? "ymd" : "month", +year, +month, day ? +day : 1);
  return hour ? { ...stamp, minute: 60 * +hour + +minute, utc: zone !== undefined } : stamp;
}

/** A spreadsheet's count of days, or Unix time in seconds or milliseconds. */
export function parseSerial(text: string): Stamp | undefined {
  const count = /^\d+([.,]\d+)?$/.test(text) ? Number(text.replace(",", ".")) : 0;
  const unix = count >= 1e8 && count < 5e12;
  if (!unix && !(count > 60 && count < 110_000)) return undefined;
  const minutes = Math.round(unix ? count / (count < 5e9 ? 60 : 60_000) : (count - 25_569) * 1440);
  const date = new Date(minutes * 60_000);
  const stamp = stampOf("ymd", date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate());
  return { ...stamp, minute: 60 * date.getUTCHours() + date.getUTCMinutes() || undefined, utc: unix };
}

/** "1990", "1,990" as a spreadsheet may format it, or a year that straddles two, such as "1990/91". */
export function isYear(text: string): boolean {
  if (/^(1[.,\s][89]|2[.,\s]0)\d\d$/.test(text)) return true;
  const [, year, next] = /^((?:1[6-9]|2[01])\d\d)(?:[.,]0+|\*| ?[-/–] ?(\d\d|\d{4}))?$/.exec(text) ?? [];
  return year !== undefined && (next === undefined || `${Number(year) + 1}`.endsWith(next));
}
