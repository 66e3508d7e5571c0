import { inHm3, isFlow, WATER_UNITS } from "@headrace/core";
import { fold } from "../words";

export interface Unit {
  name: string;
  measure: "flow" | "volume" | "price";
  /** Turns a value into hm3 a day, into hm3, or into a price per MWh. */
  factor: number;
}

const VOLUMES: [name: string, spellings: string, hm3: number][] = [
  ["hm3", "hm3|mcm|gl|gigalit(?:re|er)s?|hectometros cubicos", 1],
  ["km3", "km3", 1000],
  ["dam3", "dam3|ml|megalit(?:re|er)s?", 1e-3],
  ["m3", "m3|m\\?(?=/)|cbm|cubic met(?:re|er)s?|met(?:re|ro|ri)s? cub(?:e|ico|i)s?|kubi[ck]+met(?:er|re)", 1e-6],
  ["l", "(?:l|lit(?:re|er|ro)s?)(?= ?(?:/|per |par |pro |por |\\.?s-1))", 1e-9],
  ["ft3", "ft3|cu\\.? ?ft|cubic f(?:ee|oo)t", inHm3(1, "cfs", 1 / 86_400)],
  ["acre-feet", "acre[- ]?f(?:ee|oo)?t|ac[- .]?ft|af", inHm3(1, "acre-feet", 1)],
];
const TIMES: [name: string, spellings: string, inADay: number][] = [
  ["s", "s|se[ckg]|se[ckg][ou]nd[eo]?s?", 86_400],
  ["min", "min|minute", 1440],
  ["h", "h|hr|hour|heure|hora|stunde", 24],
  ["day", "d|j|day|jour|dia|tag|dag|dygn", 1],
  ["", "month|mo|mois|mes|monat|week|wk|semaine|woche", 0],
];
const MULTIPLES: [spellings: string, factor: number][] = [
  ["thousands?|tsd\\.?|milliers|miles|1[ ,.]?000|10\\^?3|1e3", 1e3],
  ["millions?|millionen|millones|milhoes|milioni|mio\\.?|mill\\.?|mln\\.?|10\\^?6|1e6", 1e6],
];
const SHORTHANDS: [RegExp, string][] = [
  [/\b(?:cumecs?|cms|m3s)\b(?!-1)|\bm3 (?:s|sec)\b(?!-1)/g, "m3/s"],
  [/\bkcfs\b/g, "1000 cfs"],
  [/\b(?:cfs|cusecs?|ft3 s)\b(?!-1)/g, "ft3/s"],
  [/\b(?:lps|l s)\b(?!-1)/g, "l/s"],
  [/\b[tk]af\b/g, "1000 af"],
  [/\bmaf\b/g, "million af"],
  [/\bmm3\b/g, "hm3"],
  [/\b([km])(?:ilo|ega)watt[- ]?(?:hour|stunde|heure)s?/g, "$1wh"],
];

const groups = (table: readonly (readonly [string, string, number])[]): string =>
  table.map(([, spellings]) => `(${spellings})`).join("|");

const WATER = new RegExp(
  `(?<![a-z\\d/])(?:(?:${MULTIPLES.map(([spellings]) => `(${spellings})`).join("|")}) ?(?:of |de |x ?)?)?` +
    `(?:${groups(VOLUMES)})(?:(?: ?/ ?| (?:per|par|pro|por|al) |[ .·*]?(?=[a-z]+-1))(?:${groups(TIMES)})(?:-1)?)?` +
    "(?![a-z\\d]| ?/| per |[ .·*]km| ?[x*×] ?10|[- ]days?\\b)",
  "g",
);
const PRICE =
  /(?<![a-z])(r?\$|[€£¢?]|[a-zø]{1,9})\.? ?(?:\/|per |pro |par |por ) ?([mk])whe?(?![a-z])|\b(eur|usd|gbp|chf|nok|sek|dkk|pln) ([mk])wh\b/g;
const CENTS = /^(c|ct|cts|(euro)?cents?|centimes?|¢|p|pence|[oø]re|rp|snt|gr)$/;

/** Whether a unit follows a number, as in "capacity 80 hm3", and so says nothing of the record. */
const measuresSomething = (before: string): boolean =>
  /(^|[\s:=([^*])(\d[\d.,]*|mil|mrd|billions?|milliard\w*|hundreds?)\.? ?(of |de )?$/.test(before);

function waterUnit(match: RegExpMatchArray): Unit {
  const found = <Row>(table: readonly Row[], first: number): Row | undefined =>
    table.find((_, k) => match[first + k] !== undefined);
  const multiple = found(MULTIPLES, 1)?.[1] ?? 1;
  const [volume, , hm3] = found(VOLUMES, 1 + MULTIPLES.length) ?? VOLUMES[0];
  const [time, , inADay] = found(TIMES, 1 + MULTIPLES.length + VOLUMES.length) ?? ["", "", 0];
  const factor = multiple * hm3 * (inADay || 1);
  const usual = WATER_UNITS.find(
    (unit) => isFlow(unit) === inADay > 0 && Math.abs(inHm3(1, unit, 1) / factor - 1) < 1e-9,
  );
  const name = `${multiple > 1 ? `${multiple} ` : ""}${volume}${time && `/${time}`}`;
  return { name: usual ?? name, measure: inADay ? "flow" : "volume", factor };
}

/** Every unit that a heading or a note states. */
export function unitsIn(text: string): Unit[] {
  let plain = fold(text.slice(0, 500))
    .replace(/(?<=[a-z])(?:\^|\*\*)(?=-?\d)/g, "")
    .replace(/[_\uFFFD]/g, (character) => (character === "_" ? " " : "?"))
    .replaceAll("−", "-");
  for (const [pattern, meaning] of SHORTHANDS) plain = plain.replace(pattern, meaning);
  const stated = (match: RegExpMatchArray): boolean => !measuresSomething(plain.slice(0, match.index));
  const prices = [...plain.matchAll(PRICE)].filter(stated).map(([, a, b, money = a, energy = b]): Unit => {
    const cents = CENTS.test(money) || /\b(ct?|cents?) ?(€|eur)\/kwh/.test(plain);
    const name = `${money.length === 3 && !cents ? money.toUpperCase() : money}/${energy === "k" ? "kWh" : "MWh"}`;
    return { name, measure: "price", factor: (energy === "k" ? 1000 : 1) / (cents ? 100 : 1) };
  });
  // These letters are also a country, a province and much else; alone they count only in capitals or brackets.
  const doubtful = ([whole]: RegExpMatchArray): boolean =>
    /^(af|ml|gl)$/.test(whole) &&
    !/(^|[([_]|in |: ?|flow )(AF|ML|GL)([)\]]|$)|[([_](af|ml|gl)([)\]]|$)|^af$/.test(text);
  const water = [...plain.matchAll(WATER)].filter((match) => stated(match) && !doubtful(match));
  return [...water.map(waterUnit), ...prices];
}

export const PER_MWH: Unit = { name: "per MWh", measure: "price", factor: 1 };

export const kindOf = ({ measure }: Unit): "inflow" | "price" => (measure === "price" ? "price" : "inflow");

/** Whether a heading gives a unit that is neither of water nor of a price. */
export const hasOtherUnit = (text: string): boolean =>
  /(?:^|[([]|\b(?:in|en) )\s*(?:[cm]?m|ft|feet|masl|m ?u\.? ?[ma]\.?|°\s?[cf]|%|[gmk]wh?|mm\/\w+)\s*(?:[)\]]|$)|\/ ?km/.test(
    fold(text),
  );
