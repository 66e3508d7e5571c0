// A record on its own is fitted as a study of one calendar year would fit it, with the built-in memory.
import { type Calendar, HeadraceError, type Registry } from "@headrace/core";
import type { Series } from "@headrace/records";
import { learn } from "../build/memory";
import { tabulate } from "../records/tabulate";
import type { Fit } from "./fit";
import { independentSteps, STEPS_A_YEAR, type Subject } from "./subject";

const MEMORY = "normal-scores";

/** Any year without a leap day would do. */
const START = "2001-01-01";

export interface LoneRecord {
  series: Series;
  step: Calendar["step"];
  registry: Registry;
}

export function subjectOfRecord({
  series,
  step: length,
  registry,
}: LoneRecord): Subject | Pick<Fit, "calendar" | "tooShort"> {
  const [calendar, steps] = [{ start: START, step: length }, STEPS_A_YEAR[length]];
  const { years: table } = tabulate(series, calendar, steps).table;
  const years = Object.keys(table).map(Number);
  const recorded: Subject["recorded"] = (year, step) => {
    const value = table[year][step + 1];
    return value === null ? undefined : [value];
  };
  const samples = Array.from({ length: steps }, (_, step) => years.flatMap((year) => recorded(year, step) ?? []));
  const past = { years, inflows: () => undefined, price: () => undefined };
  try {
    const section = series.kind === "price" ? "prices" : "inflows";
    // There is no chain for a record that never varies.
    const model =
      learn({ use: MEMORY }, section, { past, steps, calendar, registry }, recorded) ??
      independentSteps(
        samples.map((values) => values.map((value) => ({ values: [value], weight: 1 / values.length }))),
      );
    return { kind: series.kind, memory: MEMORY, calendar, model, years, recorded, dams: [] };
  } catch (error) {
    // Only the plugin knows how long a record it needs, and it tells that in its refusal.
    const needed = error instanceof HeadraceError ? /needs (\d+) years/.exec(error.message)?.[1] : undefined;
    if (needed === undefined) throw error;
    return {
      calendar,
      tooShort: { years: Math.min(...samples.map((values) => values.length)), needed: Number(needed) },
    };
  }
}
