import { createRiver, hasFeature, type Problem, routesOf, type StepRecord, volumesAfter } from "@headrace/core";
import { type Cell, csv, csvLine } from "@headrace/report/text";
import type { Year } from "@headrace/simulator";
import { dateCell, dateHead } from "../calendar";
import { distinct } from "./text";

const COLUMNS =
  "dam storage_hm3 inflow_hm3 arrivals_hm3 price_per_mwh release_hm3 spill_hm3 next_storage_hm3 gain final_value";

type Row = Record<string, Cell>;

/** By dam, what is left after a year's last step is worth, with the water that is heading for it. */
function finalValuer(problem: Problem): (year: Year, last: StepRecord) => number[] {
  const { dams, steps, discounts, endless } = problem;
  const [river, { slots }] = [createRiver(problem), routesOf(problem)];
  return (year, last) =>
    last.dams.map(({ storage }, dam) => {
      // The later years of an endless horizon are worth one sum for all dams, which the first one's row carries.
      if (endless) return dam === 0 ? year.finalValue : 0;
      const own = (discounts?.[steps] ?? 1) * dams[dam].finalValue(storage);
      if (!slots.some((slot) => slot.dam === dam)) return own;
      const without = volumesAfter(last).map((volume, at) => (slots[at - dams.length]?.dam === dam ? 0 : volume));
      return own + year.finalValue - river.finalValue(without);
    });
}

/** CSV with one row for each year, step and dam, from today on. Links, a market and rules with a cost have rows too, so gains add up. */
export function trajectories(problem: Problem): { header: string; rows(year: Year, scenario: number): string } {
  const { dams, links, market, steps, constraints, regimes, firstStep } = problem;
  const when = (present: unknown, ...columns: string[]): string[] => (present ? columns : []);
  const demands = links?.some(({ min }) => min.some((least) => least > 0));
  const names = distinct(constraints);
  const fined = [...constraints.keys()].filter((index) => constraints[index].cost);
  const before = [
    ...COLUMNS.split(" "),
    ...when(hasFeature(problem, "minimum-release") || demands, "shortage_hm3"),
    ...when(hasFeature(problem, "evaporation"), "evaporation_hm3"),
    ...when(regimes, "regime"),
  ];
  const after = [
    "energy_mwh",
    ...when(hasFeature(problem, "gates"), "gates_hm3"),
    ...when(links ?? market ?? fined.length, "part"),
    ...when(links, "diverted_hm3", "link", "flow_hm3"),
    ...when(fined.length, "rule"),
  ];
  const dates = Array.from({ length: steps }, (_, step) => dateCell(problem, step));
  const finalValuesOf = finalValuer(problem);

  function partsOf(year: Year, record: StepRecord): Row[] {
    const finalValues = record.step === steps - 1 ? finalValuesOf(year, record) : [];
    const common = { price_per_mwh: record.price, regime: regimes?.names[record.regime ?? 0] };
    const ofDams = record.dams.map((played, dam) => ({
      part: "dam",
      dam: dams[dam].name,
      storage_hm3: played.before,
      inflow_hm3: played.inflow,
      arrivals_hm3: played.arrivals,
      release_hm3: played.release,
      spill_hm3: played.spill,
      next_storage_hm3: played.storage,
      gain: played.gain,
      final_value: finalValues[dam] ?? 0,
      shortage_hm3: played.shortage,
      evaporation_hm3: played.evaporation,
      energy_mwh: played.energy,
      gates_hm3: played.gates,
      diverted_hm3: played.diverted,
      price_per_mwh: common.price_per_mwh,
      regime: common.regime,
    }));
    const ofLinks = (record.links ?? []).map(({ flow, energy, shortage, gain }, link) => ({
      ...common,
      part: "link",
      link: links?.[link].name,
      flow_hm3: flow,
      energy_mwh: energy,
      shortage_hm3: shortage,
      gain,
      final_value: 0,
    }));
    const sold = market ? [{ ...common, part: "market", gain: record.market, final_value: 0, energy_mwh: 0 }] : [];
    const fines = fined.map((index) => ({
      ...common,
      part: "rule",
      rule: names[index],
      gain: 0 - (record.fines?.[index] ?? 0),
      final_value: 0,
      energy_mwh: 0,
    }));
    return [...ofDams, ...ofLinks, ...sold, ...fines];
  }

  const held = names.map((name) => `held:${name}`);
  return {
    header: csvLine(["scenario", "step", ...dateHead(problem), ...before, ...held, ...after]),
    rows: (year, scenario) =>
      csv(
        year.steps
          .slice(firstStep)
          .flatMap((record) =>
            partsOf(year, record).map((row): Cell[] => [
              scenario,
              record.step,
              ...dates[record.step],
              ...before.map((column) => row[column]),
              ...year.held.map(Number),
              ...after.map((column) => row[column]),
            ]),
          ),
      ),
  };
}
