import { HeadraceError } from "@headrace/core";

/** What a file leaves open. Each option is needed only when a refusal asks for it. */
export interface RecordOptions {
  /** The name that errors give the file. */
  file?: string;
  /** A name, the start of one, or a number from 1. */
  column?: string | number;
  /** Keeps the rows whose columns hold these values. */
  where?: Record<string, string | number>;
  /** Such as m3/s, cfs or EUR/MWh. It overrides the file's own. */
  unit?: string;
  /** A workbook's sheet, by name or by number from 1. In a text file, a table by number. */
  sheet?: string | number;
  dateOrder?: "dmy" | "mdy" | "ymd";
  decimal?: "." | ",";
  /** Marks of a missing value, besides the usual ones. */
  missing?: (string | number)[];
  /** Whether a year that does not begin in January is named after the calendar year of its start or of its end. */
  waterYear?: "start" | "end";
  /** What the record must be. By default its unit tells. */
  kind?: "inflow" | "price";
  /** How errors spell options: as `--date-order`, or as `dateOrder` (the default). */
  spelling?: "flags" | "keys";
}

const LISTED = 8;
const QUOTED = 60;

/** A file's text, made short and safe for a message. */
export function quote(text: string): string {
  const plain = text.replace(/\p{Cc}+/gu, " ");
  return `"${plain.length > QUOTED ? `${plain.slice(0, QUOTED)}...` : plain}"`;
}

export const list = (items: readonly string[]): string =>
  items.slice(0, LISTED).join(", ") + (items.length > LISTED ? ` and ${items.length - LISTED} more` : "");

/** One reading of a file: its options, and what there is to tell the user. */
export class Reader {
  readonly warnings: string[] = [];

  constructor(readonly options: RecordOptions) {}

  /** An option as the user would write it. */
  option(key: keyof RecordOptions, value?: string): string {
    if (this.options.spelling !== "flags") return value === undefined ? `\`${key}\`` : `\`${key}: ${value}\``;
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    return value === undefined ? flag : `${flag} ${value}`;
  }

  where(key: string, value: string): string {
    const word = (text: string): string => (/^[\p{L}\d_./-]+$/u.test(text) ? text : quote(text));
    const pair = this.options.spelling === "flags" ? `${word(key)}=${word(value)}` : `{${word(key)}: ${word(value)}}`;
    return this.option("where", pair);
  }

  refusal(message: string, line?: number): HeadraceError {
    return new HeadraceError("invalid", [{ file: this.options.file, line, message }]);
  }

  warn(message: string): void {
    this.warnings.push(message);
  }
}
