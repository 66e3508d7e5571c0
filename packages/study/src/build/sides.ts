import { type Path, suggest } from "@headrace/core";
import type { InflowTable, PriceTable } from "../definition";
import type { Faults } from "../faults";
import { signedVolume } from "./amounts";
import type { Clock } from "./clock";
import { findDam } from "./dams";
import { type Row, rowsOf } from "./rows";

/** One regime's inflows or prices: rows by step, for each dam or for the price, that occur together. */
export interface Side {
  series: Row[][];
  weights?: Row[];
}

function weightsOf(
  { weights }: InflowTable | PriceTable,
  { steps }: Clock,
  path: Path,
  faults: Faults,
): Row[] | undefined {
  const where = [...path, "weights"];
  return weights !== undefined && faults.isSound(...where)
    ? faults.attempt(() => rowsOf(weights, steps, where))
    : undefined;
}

export function inflowSide(
  table: InflowTable,
  names: readonly (string | undefined)[],
  clock: Clock,
  path: Path,
  faults: Faults,
): Side {
  if (!faults.isPresent(...path, "values")) return { series: [] };
  const { values = {} } = table;
  const strays = Object.keys(values).filter(
    (name) => findDam(name, names, [...path, "values", name], faults) === undefined,
  );
  const series = names.map((name) => {
    const where = [...path, "values", name ?? ""];
    if (name === undefined || !faults.isSound(...where)) return undefined;
    if (Object.hasOwn(values, name)) {
      return faults.attempt(() =>
        rowsOf(values[name], clock.steps, where, (amount, at, step) => signedVolume(amount, at, { clock, step })),
      );
    }
    if (strays.length === 0)
      faults.add(where, "is missing. Give the dam's inflows or its record, or 0 if it has none of its own.");
    return undefined;
  });
  return { series: series.filter((rows) => rows !== undefined), weights: weightsOf(table, clock, path, faults) };
}

export function priceSide(table: PriceTable, clock: Clock, path: Path, faults: Faults): Side {
  const where = [...path, "values"];
  if (!faults.isSound(...where)) return { series: [] };
  const { values } = table;
  if (values === undefined) faults.add(where, "is missing. Add one row of prices a step, per MWh, or a `record`.");
  const rows = values === undefined ? undefined : faults.attempt(() => rowsOf(values, clock.steps, where));
  return { series: rows ? [rows] : [], weights: weightsOf(table, clock, path, faults) };
}

/** One side for each regime. A section that does not tell regimes apart is read once, for all. */
export function sidesOf<Table extends InflowTable | PriceTable>(
  section: "inflows" | "prices",
  given: Table & { regimes?: Record<string, Table> },
  regimes: readonly string[] | undefined,
  read: (table: Table, path: Path) => Side,
  faults: Faults,
): Side[] {
  const path = [section, "regimes"];
  if (!faults.isPresent(...path)) return [];
  const tables = given.regimes;
  if (!tables) return new Array<Side>(regimes?.length ?? 1).fill(read(given, [section]));
  if (!regimes) {
    faults.add(path, "needs the study to have regimes. Add `regimes: {names, transitions}`, or `regimes: {fit: 2}`.");
    return [];
  }
  for (const key of ["values", "weights"]) {
    if (key in given) faults.add([section, key], `cannot go with ${section}.regimes. Move it into each regime.`);
  }
  const strays = Object.keys(tables).filter((name) => !regimes.includes(name));
  for (const name of strays) faults.add([...path, name], `is not a regime. ${suggest(name, regimes)}`);
  return regimes.map((name) => {
    if (Object.hasOwn(tables, name)) return read(tables[name], [...path, name]);
    if (strays.length === 0) faults.add([...path, name], "is missing. Give every regime its `values`.");
    return { series: [] };
  });
}
