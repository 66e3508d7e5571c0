import { hasFeature, type Problem } from "@headrace/core";
import { type Cell, csv, csvLine } from "@headrace/report/text";
import type { Year } from "@headrace/simulator";
import { dateCell, dateHead } from "../calendar";
import { distinct } from "./text";

const COLUMNS =
  "dam storage_hm3 inflow_hm3 arrivals_hm3 price_per_mwh release_hm3 spill_hm3 next_storage_hm3 gain final_value";

/** CSV with one row for each year, step and dam, from today on. */
export function trajectories(problem: Problem): { header: string; rows(year: Year, scenario: number): string } {
  const { dams, steps, constraints, regimes, discounts, endless, firstStep } = problem;
  const losses = [
    ...(hasFeature(problem, "minimum-release") ? (["shortage"] as const) : []),
    ...(hasFeature(problem, "evaporation") ? (["evaporation"] as const) : []),
  ];
  const dates = Array.from({ length: steps }, (_, step) => dateCell(problem, step));
  // The later years of an endless horizon are worth one sum for all dams, which the first one's row carries.
  const finalValueOf = (year: Year, dam: number, storage: number): number =>
    endless ? (dam === 0 ? year.finalValue : 0) : (discounts?.[steps] ?? 1) * dams[dam].finalValue(storage);
  return {
    header: csvLine([
      "scenario",
      "step",
      ...dateHead(problem),
      ...COLUMNS.split(" "),
      ...losses.map((loss) => `${loss}_hm3`),
      ...(regimes ? ["regime"] : []),
      ...distinct(constraints).map((name) => `held:${name}`),
    ]),
    rows: (year, scenario) =>
      csv(
        year.steps
          .slice(firstStep)
          .flatMap(({ step, price, regime = 0, dams: records }) =>
            records.map((record, dam): Cell[] => [
              scenario,
              step,
              ...dates[step],
              dams[dam].name,
              record.before,
              record.inflow,
              record.arrivals,
              price,
              record.release,
              record.spill,
              record.storage,
              record.gain,
              step === steps - 1 ? finalValueOf(year, dam, record.storage) : 0,
              ...losses.map((loss) => record[loss]),
              ...(regimes ? [regimes.names[regime]] : []),
              ...year.held.map(Number),
            ]),
          ),
      ),
  };
}
