// Times that a cell alone cannot be told to hold, but a whole file can, are rewritten in a usual spelling.
import { sampleOf } from "./sheet";

const EXPONENT_YEAR = /^(\s*"?)([12][.,]\d+e\+?0*3)(?!\d)/i;
const BARE_HOUR = /(?<![\d.:/-])(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}) (\d\d?)(?="? *[,;|\t])/;
/** What follows a date in "2020-01-31 12,5" is as likely a value with a decimal comma. */
const DECIMAL = /^(?:0|[1-9]\d?),\d+(?: |$)/;

function plainYear(whole: string, before: string, digits: string): string {
  const year = Number(digits.replace(",", "."));
  return Number.isInteger(year) ? `${before}${year}` : whole;
}

function hasBareHours(sample: readonly string[]): boolean {
  const found = sample.map((line) => BARE_HOUR.exec(line)).filter((match) => match !== null);
  const dated = sample.filter((line) => /\d[-/.]\d\d?[-/.]\d/.test(line));
  if (2 * found.length <= dated.length || found.some(([, , hour]) => Number(hour) > 24)) return false;
  const repeats = new Set(found.map(([, date]) => date)).size < found.length;
  return repeats || found.some(({ input, index, 1: date }) => !DECIMAL.test(input.slice(index + date.length + 1)));
}

/** A leading year such as 1.995e+03 becomes 1995, and the hour of "2020-01-31 06" becomes 06:00. */
export function respell(lines: string[]): string[] {
  const sample = sampleOf(lines, 100).map((line) => line.slice(0, 2000));
  if (sample.some((line) => EXPONENT_YEAR.test(line)))
    return lines.map((line) => line.replace(EXPONENT_YEAR, plainYear));
  return hasBareHours(sample) ? lines.map((line) => line.replace(BARE_HOUR, "$1 $2:00")) : lines;
}
