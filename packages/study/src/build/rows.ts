import type { OutcomeBlock, Path } from "@headrace/core";
import type { Rows } from "../definition";
import { pathText, refuseAt } from "../faults";

/** Weights typed to seven digits sum to 1 within this. */
const WEIGHT_NOISE = 1e-6;

/** One step's entry of a table, and where it was written. */
export interface Row {
  values: number | number[];
  path: Path;
}

const entry = ({ values }: Row, index: number): number => (typeof values === "number" ? values : values[index]);

export function rowsOf<Entry extends number | string>(
  rows: Rows<Entry>,
  steps: number,
  path: Path,
  read: (entry: Entry, path: Path, step: number) => number = Number,
): Row[] {
  if (Array.isArray(rows) && rows.length !== steps)
    refuseAt(path, `has ${rows.length} rows for ${steps} steps. Give one row a step, or change \`steps\`.`);
  return Array.from({ length: steps }, (_, step) => {
    const [row, where]: [Entry | Entry[], Path] = Array.isArray(rows) ? [rows[step], [...path, step]] : [rows, path];
    const values = Array.isArray(row)
      ? row.map((each, index) => read(each, [...where, index], step))
      : read(row, where, step);
    return { values, path: where };
  });
}

/** Weights made to sum to 1, which they must nearly do already. */
export function normalised(weights: readonly number[], path: Path): number[] {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (Math.abs(total - 1) > WEIGHT_NOISE)
    refuseAt(path, `sums to ${Number(total.toPrecision(9))}. These weights must sum to 1.`);
  return weights.map((weight) => weight / total);
}

/** The weights of rows whose entries occur together. */
function jointWeights(rows: readonly Row[], given: Row | undefined): number[] {
  const [first, ...others] = [...rows, ...(given ? [given] : [])].filter(({ values }) => Array.isArray(values));
  const countOf = (row?: Row): number => (Array.isArray(row?.values) ? row.values.length : 1);
  const count = countOf(first);
  const odd = others.find((row) => countOf(row) !== count);
  if (odd) {
    refuseAt(
      odd.path,
      `has ${countOf(odd)} entries, and ${pathText(first.path)} has ${count}. They go together, so give as many of each.`,
    );
  }
  const weights = Array.from({ length: count }, (_, index) => (given ? entry(given, index) : 1 / count));
  return normalised(weights, given?.path ?? []);
}

/** Outcomes that are alike as one, and impossible ones left out. */
function merged<Outcome extends object>(
  weights: readonly number[],
  make: (index: number) => Outcome,
): (Outcome & { weight: number })[] {
  const byValue = new Map<string, Outcome & { weight: number }>();
  weights.forEach((weight, index) => {
    if (weight === 0) return;
    const outcome = make(index);
    const key = JSON.stringify(outcome);
    byValue.set(key, { ...outcome, weight: weight + (byValue.get(key)?.weight ?? 0) });
  });
  return [...byValue.values()];
}

export function pairedBlocks(
  inflows: readonly Row[],
  prices: Row,
  inflowWeights?: Row,
  priceWeights?: Row,
): OutcomeBlock[] {
  const weights = jointWeights([...inflows, prices], inflowWeights ?? priceWeights);
  if (inflowWeights && priceWeights) {
    const others = jointWeights([...inflows, prices], priceWeights);
    if (
      others.length !== weights.length ||
      others.some((weight, index) => Math.abs(weight - weights[index]) > WEIGHT_NOISE)
    ) {
      refuseAt(priceWeights.path, "differs from the inflows' weights, but paired outcomes share theirs. Remove it.");
    }
  }
  const pairs = merged(weights, (index) => ({
    volumes: inflows.map((row) => entry(row, index)),
    price: entry(prices, index),
  }));
  return pairs.map(({ volumes, price, weight }) => ({
    inflows: [{ volumes, weight }],
    prices: [{ price, weight: 1 }],
  }));
}

export function inflowsOf(rows: readonly Row[], weights?: Row): OutcomeBlock["inflows"] {
  return merged(jointWeights(rows, weights), (index) => ({ volumes: rows.map((row) => entry(row, index)) }));
}

export function pricesOf(row: Row, weights?: Row): OutcomeBlock["prices"] {
  return merged(jointWeights([row], weights), (index) => ({ price: entry(row, index) }));
}
