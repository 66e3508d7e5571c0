import { type Path, type Regimes, suggest } from "@headrace/core";
import type { RegimesDefinition } from "../definition";
import { refuseAt } from "../faults";
import { normalised } from "./rows";

type Matrix = readonly (readonly number[])[];

/** Enough to forget any start: the year is lived 2^50 times. */
const SQUARINGS = 50;

const FITTED_NAMES: Record<number, string[] | undefined> = {
  2: ["dry", "wet"],
  3: ["dry", "normal", "wet"],
  4: ["very-dry", "dry", "wet", "very-wet"],
  5: ["very-dry", "dry", "normal", "wet", "very-wet"],
};

const after = (chances: readonly number[], matrix: Matrix): number[] => {
  const next = chances.map((_, to) => matrix.reduce((sum, row, from) => sum + chances[from] * row[to], 0));
  const total = next.reduce((sum, chance) => sum + chance);
  return next.map((chance) => chance / total);
};
const product = (first: Matrix, second: Matrix): Matrix => first.map((row) => after(row, second));

/** The long-run chance of each regime at the year's end, from an even start. */
function steadyState(transitions: readonly Matrix[]): number[] {
  // Staying put half of the time keeps the steady state, and settles a chain that would cycle.
  let years: Matrix = transitions
    .reduce(product)
    .map((row, from) => row.map((chance, to) => (chance + Number(from === to)) / 2));
  for (let round = 0; round < SQUARINGS; round++) years = product(years, years);
  return after(
    years.map(() => 1),
    years,
  );
}

function chancesOf(given: unknown, count: number, path: Path): number[] {
  if (!Array.isArray(given) || given.length !== count || given.some(Array.isArray)) {
    refuseAt(path, `must be a list of ${count} chances, one for each regime.`);
  }
  return normalised(given, path);
}

function matrixOf(given: readonly unknown[], count: number, path: Path): Matrix {
  if (given.length !== count)
    refuseAt(path, `has ${given.length} rows for ${count} regimes. Give one row for each regime that is left.`);
  return given.map((row, from) => chancesOf(row, count, [...path, from]));
}

export function initialChances(given: string | number[], names: readonly string[]): number[] {
  const path = ["regimes", "initial"];
  if (typeof given !== "string") return chancesOf(given, names.length, path);
  if (!names.includes(given)) refuseAt(path, `is "${given}", which is not a regime. ${suggest(given, names)}`);
  return names.map((name) => Number(name === given));
}

export function regimeNames({ fit, names = FITTED_NAMES[fit ?? 0], transitions }: RegimesDefinition): string[] {
  const path = ["regimes", "names"];
  if (!names)
    return refuseAt(path, "is missing. Add it, such as [dry, wet], or fit regimes from records with `fit: 2`.");
  if (fit && transitions)
    refuseAt(["regimes", "transitions"], "cannot go with `fit`, which counts them. Remove one of the two.");
  if (fit && names.length !== fit)
    refuseAt(path, `has ${names.length} names for ${fit} regimes. Give one each, driest first.`);
  const twice = names.findIndex((name, index) => names.indexOf(name) < index);
  if (twice >= 0) refuseAt([...path, twice], `is "${names[twice]}" again. Give each regime a name of its own.`);
  return names;
}

export function givenRegimes(
  { transitions: given, initial }: RegimesDefinition,
  names: readonly string[],
  steps: number,
): Regimes {
  const path = ["regimes", "transitions"];
  if (!given)
    return refuseAt(path, "is missing. Add a matrix whose row i holds the chances of each regime after regime i.");
  const varies = Array.isArray(given[0][0]);
  if (varies && given.length !== steps)
    refuseAt(path, `has ${given.length} matrices for ${steps} steps. Give one a step, or a single matrix.`);
  const transitions = varies
    ? given.map((matrix, step) => matrixOf(matrix, names.length, [...path, step]))
    : new Array<Matrix>(steps).fill(matrixOf(given, names.length, path));
  return { names, transitions, initial: initial ? initialChances(initial, names) : steadyState(transitions) };
}
