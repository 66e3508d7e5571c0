import type { Path } from "@headrace/core";
import type { Clock } from "../build/clock";
import { damNames, findDam } from "../build/dams";
import { inflowSide } from "../build/sides";
import type { RecordDefinition, StudyDefinition, YearTable } from "../definition";
import type { Faults } from "../faults";
import { type DamPast, type Past, pastOf } from "./history";
import { recordsIn, yearsOf } from "./years";

function checkClashes({ inflows, prices }: StudyDefinition, faults: Faults): void {
  for (const key of inflows.records ? ["weights", "regimes"] : []) {
    if (key in inflows)
      faults.add(
        ["inflows", key],
        "cannot go with inflows.records, whose years are equally likely. Remove one of them.",
      );
  }
  for (const key of prices.record ? ["values", "weights", "regimes"] : []) {
    if (key in prices) faults.add(["prices", key], "cannot go with prices.record. Remove one of them.");
  }
  if (prices.paired && !(inflows.records && prices.record)) {
    faults.add(
      ["prices", "paired"],
      "pairs records by year, so it needs both inflows.records and prices.record. Remove it.",
    );
  }
}

/** The sum of several records, in the steps that all of them have. */
function added([first, ...others]: readonly YearTable["years"][]): YearTable["years"] {
  const sumAt = (year: string, value: number | null, index: number): number | null =>
    others.reduce(
      (total, other) =>
        total === null || (other[year]?.[index] ?? null) === null ? null : total + (other[year][index] as number),
      value,
    );
  return Object.fromEntries(
    Object.entries(first).map(([year, row]) => [year, row.map((value, index) => sumAt(year, value, index))]),
  );
}

/** A study's records, with the known inflows of the dams that have none. Undefined if any of that is at fault. */
export function gatherPast(definition: StudyDefinition, clock: Clock, faults: Faults): Past | undefined {
  if (!faults.isSound("inflows") || !faults.isSound("prices")) return undefined;
  const before = faults.list.length;
  const { records, values = {} } = definition.inflows;
  const names = damNames(definition, faults);
  const read = (record: RecordDefinition, ...path: Path): YearTable["years"] =>
    faults.attempt(() => yearsOf(record, clock, path)) ?? {};
  checkClashes(definition, faults);
  const prices = definition.prices.record && read(definition.prices.record, "prices", "record");
  if (!records) return faults.list.length > before ? undefined : pastOf([], prices);

  const recorded = Object.keys(records);
  if (recorded.length === 0) faults.add(["inflows", "records"], "is empty. Give a dam's record, or remove it.");
  for (const name of recorded) {
    findDam(name, names, ["inflows", "records", name], faults);
    if (Object.hasOwn(values, name))
      faults.add(["inflows", "values", name], "is given, and so is the dam's record. Remove one of them.");
  }
  if (faults.list.length > before || names.includes(undefined)) return undefined;
  const others = (names as string[]).filter((name) => !recorded.includes(name));
  const { series } = inflowSide({ values }, others, clock, ["inflows"], faults);
  for (const rows of series) {
    const uncertain = rows.find((row) => [row.values].flat().length > 1);
    if (uncertain)
      faults.add(
        uncertain.path,
        "has several outcomes, which cannot be matched with the years of a record. Give one known value, or a record.",
      );
  }
  if (faults.list.length > before) return undefined;
  const dams = (names as string[]).map(
    (name): DamPast =>
      others.includes(name)
        ? { known: series[others.indexOf(name)].flatMap((row) => row.values) }
        : {
            years: added(
              recordsIn(definition)
                .filter(({ path }) => path[0] === "inflows" && path[2] === name)
                .map(({ record, path }) => read(record, ...path)),
            ),
          },
  );
  return faults.list.length > before ? undefined : pastOf(dams, prices);
}
