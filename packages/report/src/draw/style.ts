import { formatNumber } from "@headrace/core";
import { quantileSorted, sort } from "d3-array";

/** Okabe and Ito's colours, which stay apart under every common colour blindness. */
export const COLOURS = {
  water: "#0072b2",
  missed: "#d55e00",
  inflow: "#009e73",
  rule: "#e69f00",
  spill: "#cc79a7",
  sky: "#56b4e9",
  grey: "#888888",
  ink: "currentColor",
} as const;

const SERIES = [COLOURS.water, COLOURS.missed, COLOURS.inflow, COLOURS.spill, COLOURS.rule, COLOURS.sky];
const DASHES = ["none", "7 3", "2 3", "9 3 2 3", "4 4"];

/** Series differ in dash as well as colour, so that they survive a grey printer. */
export const seriesStyle = (index: number): { colour: string; dash: string } => ({
  colour: SERIES[index % SERIES.length],
  dash: DASHES[index % DASHES.length],
});

/** From viridis, light to dark: lightness alone tells the order. */
const SHADES = ["#fde725", "#a0da39", "#4ac16d", "#1fa187", "#277f8e", "#365c8d", "#46327e", "#440154"];

/** Values in bands of colour. There is one more colour than there are breaks. */
export interface Ramp {
  label: string;
  breaks: number[];
  colours: string[];
}

export function rampAt(label: string, breaks: number[]): Ramp {
  const shade = (band: number): string => SHADES[Math.round((band * (SHADES.length - 1)) / (breaks.length || 1))];
  return { label, breaks, colours: Array.from({ length: breaks.length + 1 }, (_, band) => shade(band)) };
}

export const colourIn = ({ breaks, colours }: Ramp, value: number): string =>
  colours[breaks.filter((limit) => value >= limit).length];

/** Round breaks with about as many values between each, since a few values near a constraint dwarf the rest. */
export function rampOf(label: string, values: readonly number[]): Ramp {
  const sorted = sort(values);
  const noise = 1e-6 * Math.max(Math.abs(sorted[0]), Math.abs(sorted[sorted.length - 1]));
  const breaksTo = (digits: number): number[] => {
    const rounded = [0.08, 0.22, 0.36, 0.5, 0.64, 0.78, 0.92]
      .map((share) => quantileSorted(sorted, share) ?? 0)
      .map((value) => (Math.abs(value) < noise ? 0 : Number(value.toPrecision(digits))));
    return [...new Set(rounded)].filter((limit) => limit > sorted[0] || sorted[0] === sorted.at(-1));
  };
  return rampAt(label, breaksTo(breaksTo(2).length > 5 ? 2 : 3));
}

const MAGNITUDES = [
  { from: 1e9, size: 1e9, mark: "bn" },
  { from: 1e6, size: 1e6, mark: "M" },
  { from: 1e4, size: 1e3, mark: "k" },
];

/** A tick's label: 250000 as "250k". */
export function short(value: number): string {
  const { size = 1, mark = "" } = MAGNITUDES.find(({ from }) => Math.abs(value) >= from) ?? {};
  if (value !== 0 && Math.abs(value) < 1e-3) return Number(value.toPrecision(3)).toExponential();
  return formatNumber(value / size, 5).replace(/\.?0+$/, "") + mark;
}

/** To three digits. */
export const rounded = (value: number): string => short(Number(value.toPrecision(3)));
