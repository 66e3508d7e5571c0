export type DecimalMark = "." | ",";

const PLAIN = /^-?\d+(?:[.,]\d+)?$/;
const WRITTEN = {
  ".": /^[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[1-9]\d{0,2}(?:[, ]\d{3})+(?:\.\d*)?)$/i,
  ",": /^[-+]?(?:(?:\d+,?\d*|,\d+)(?:e[-+]?\d+)?|[1-9]\d{0,2}(?:[. ]\d{3})+(?:,\d*)?)$/i,
};

/** Without a currency or a quality flag, and with a plain minus and plain spaces between thousands. */
function bare(text: string): string {
  return text
    .replace(/[−–‐‑]/g, "-")
    .replace(/(?<=\d)[\s'’](?=\d)/g, " ")
    .replace(/^(-?)(?:R?\$|[€£<>~])\s?/, "$1")
    .replace(/^-\s/, "-")
    .replace(/(?<=\d)\s?(?:[€£$*#?!]+|EUR|USD|GBP|CHF|kr|[A-FPRSep]|[([]\p{L}{1,3}[)\]])$/u, "");
}

/** NaN unless the text is a number with this decimal mark. */
export function parseNumber(text: string, mark: DecimalMark): number {
  if (PLAIN.test(text) && !text.includes(mark === "." ? "," : ".")) return Number(text.replace(",", "."));
  if (text.length > 40) return Number.NaN;
  const digits = bare(text);
  if (!WRITTEN[mark].test(digits)) return Number.NaN;
  return Number(digits.replace(mark === "." ? /[, ]/g : /[. ]/g, "").replace(",", "."));
}

export const isNumber = (text: string): boolean =>
  PLAIN.test(text) ||
  (/\d/.test(text) && !(Number.isNaN(parseNumber(text, ".")) && Number.isNaN(parseNumber(text, ","))));

const BLANKS = /^(?:[-–—_.*?/ ]*|#?n[/.]?[adev]\.?|nan|null|none|nil|missing|no ?data|m|x|k\.? ?a\.?)$/i;

/** The usual ways to write that there is no value. */
export const isBlank = (text: string): boolean => BLANKS.test(text);
