import type { OutcomeBlock, Path } from "@headrace/core";
import type { Rows, StudyDefinition } from "../definition";
import { type Faults, pathText, refuseAt } from "../faults";
import { damNames, findDam } from "./dams";

/** Weights typed to seven digits sum to 1 within this. */
const WEIGHT_NOISE = 1e-6;

/** One step's entry of a table, and where it was written. */
interface Row {
  values: number | number[];
  path: Path;
}

const entry = ({ values }: Row, index: number): number => (typeof values === "number" ? values : values[index]);

function rowsOf(rows: Rows, steps: number, path: Path): Row[] {
  if (typeof rows === "number") return Array.from({ length: steps }, () => ({ values: rows, path }));
  if (rows.length !== steps)
    refuseAt(path, `has ${rows.length} rows for ${steps} steps. Give one row a step, or change \`steps\`.`);
  return rows.map((values, step) => ({ values, path: [...path, step] }));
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
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (given && Math.abs(total - 1) > WEIGHT_NOISE) {
    refuseAt(given.path, `sums to ${Number(total.toPrecision(9))}. The weights of a step must sum to 1.`);
  }
  return weights.map((weight) => weight / total);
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

function pairedBlocks(inflows: readonly Row[], prices: Row, inflowWeights?: Row, priceWeights?: Row): OutcomeBlock[] {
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

function inflowTables(definition: StudyDefinition, faults: Faults): (Row[] | undefined)[] {
  if (!faults.isPresent("inflows", "values")) return [undefined];
  const { values } = definition.inflows;
  const names = damNames(definition, faults);
  const strays = Object.keys(values).filter(
    (name) => findDam(name, names, ["inflows", "values", name], faults) === undefined,
  );
  return names.map((name) => {
    const path = ["inflows", "values", name ?? ""];
    if (name === undefined || !faults.isSound(...path)) return undefined;
    if (Object.hasOwn(values, name)) return faults.attempt(() => rowsOf(values[name], definition.steps, path));
    if (strays.length === 0) faults.add(path, "is missing. Give the dam's inflows, or 0 if it has none of its own.");
    return undefined;
  });
}

export function buildOutcomes(definition: StudyDefinition, faults: Faults): OutcomeBlock[][] {
  if (!faults.isSound("steps")) return [];
  const { steps } = definition;
  const table = (section: "inflows" | "prices", key: "values" | "weights"): Row[] | undefined => {
    const rows = faults.isSound(section, key) ? (definition[section][key] as Rows | undefined) : undefined;
    return rows === undefined ? undefined : faults.attempt(() => rowsOf(rows, steps, [section, key]));
  };
  const tables = inflowTables(definition, faults).filter((rows) => rows !== undefined);
  const [inflowWeights, prices, priceWeights] = [
    table("inflows", "weights"),
    table("prices", "values"),
    table("prices", "weights"),
  ];

  return Array.from({ length: steps }, (_, step) => {
    const rows = tables.map((each) => each[step]);
    if (prices && definition.prices.paired === true) {
      return faults.attempt(() => pairedBlocks(rows, prices[step], inflowWeights?.[step], priceWeights?.[step])) ?? [];
    }
    const byInflow = faults.attempt(() => jointWeights(rows, inflowWeights?.[step])) ?? [];
    const byPrice = (prices && faults.attempt(() => jointWeights([prices[step]], priceWeights?.[step]))) ?? [];
    return [
      {
        inflows: merged(byInflow, (index) => ({ volumes: rows.map((row) => entry(row, index)) })),
        prices: merged(byPrice, (index) => ({ price: prices ? entry(prices[step], index) : 0 })),
      },
    ];
  });
}
