import { formatNumber, formatPercent } from "@headrace/core";

/** Decimals that show about six digits of a number of this size. */
const decimalsFor = (scale: number): number =>
  Math.max(0, Math.min(6, 5 - Math.floor(Math.log10(Math.abs(scale) || 1e5))));

/** A gain, to the decimals that suit `scale`. */
export const amount = (value: number, scale = value): string => formatNumber(value, decimalsFor(scale));

export const volume = (value: number): string =>
  formatNumber(value, Math.abs(value) < 1 ? 4 : 2).replace(/\.?0+$/, "") || "0";

export const metres = (value: number | null | undefined): string => (value == null ? "-" : formatNumber(value, 2));

export const megawattHours = (value: number): string => (Math.abs(value) < 1000 ? volume(value) : formatNumber(value));

export const plural = (count: number, noun: string): string =>
  `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;

export const percent = (share: number, standardError = 0): string =>
  standardError > 0 ? `${formatPercent(share)} ± ${formatPercent(standardError)}` : formatPercent(share);

/** Labels for things that may share a name: repeats are numbered by their place in the study. */
export const distinct = (named: readonly { name: string }[]): string[] =>
  named.map(({ name }, index) =>
    named.filter((other) => other.name === name).length > 1 ? `${name} [${index}]` : name,
  );

/** A grid's step in hm3, which may come from a flow and have many more digits. */
export const gridStep = (hm3: number): string => `${Number(hm3.toPrecision(6))}`;

export const listed = (items: readonly string[]): string =>
  items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items[items.length - 1]}` : items.join("");

export const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** 2027-03-08 as "8 Mar". */
export const dayOfYear = (date: string): string => `${Number(date.slice(8))} ${MONTHS[Number(date.slice(5, 7)) - 1]}`;

/** What gains and volumes are totals of. */
export const periodOf = ({ firstStep }: { firstStep?: number }): string =>
  firstStep ? "the rest of the year" : "a year";
