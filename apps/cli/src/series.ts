import { InvalidArgumentError } from "commander";
import { parseNumber, parseNumbers } from "./options";

const MOST = 1000;

function run(from: number, to: number, step: number): number[] {
  return Array.from({ length: Math.floor((to - from) / step + 1e-9) + 1 }, (_, index) =>
    Number((from + index * step).toPrecision(12)),
  );
}

/** "1,2,5", or "from:to:step". */
export function parseSeries(text: string): number[] {
  if (!text.includes(":")) return [...new Set(parseNumbers(text))];
  const [from, to, step, ...rest] = text.split(":").map(parseNumber);
  if (!(step > 0 && to >= from && (to - from) / step < MOST) || rest.length > 0) {
    throw new InvalidArgumentError(
      `Write from:to:step, rising, with at most ${MOST} values; or list them with commas.`,
    );
  }
  return run(from, to, step);
}

export function parseProbabilities(text: string): number[] {
  const values = parseSeries(text);
  if (values.some((value) => value < 0 || value > 1))
    throw new InvalidArgumentError("Probabilities are from 0 to 1. Write 90% as 0.9.");
  return values;
}

/** At most about `count` round numbers strictly between two ends. */
export function roundSeries(low: number, high: number, count: number): number[] {
  if (!(high > low)) return [low];
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * ([1, 2, 2.5, 5].find((digit) => (high - low) / (digit * power) <= count + 1) ?? 10);
  return run(step * (Math.floor(low / step) + 1), step * (Math.ceil(high / step) - 1), step);
}
