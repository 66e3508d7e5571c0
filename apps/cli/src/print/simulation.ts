import { formatNumber, formatPercent, type Summary } from "@headrace/core";
import type { Simulation, Spread } from "@headrace/simulator";
import { amount, distinct, paragraphs, percent, plural, table, volume } from "./text";

function gains({ gain, objective, scenarios }: Simulation, { criterion, goal }: Summary): string {
  const scale = Math.max(Math.abs(gain.quantiles.min), Math.abs(gain.quantiles.max));
  const shown = (value: number): string => amount(value, scale);
  const error = (value: number): string =>
    scenarios > 1 ? `± ${shown(value)} (standard error)` : "from one year, so with no error";
  const { min, p05, p25, p50, p75, p95, max } = gain.quantiles;
  const rows = [
    ["Mean gain", shown(gain.mean), error(gain.standardError)],
    ["Spread", shown(gain.standardDeviation), "(standard deviation between years)"],
  ];
  if (goal) {
    const label = goal.unit === "probability" ? goal.label : "Years in which the gain was viable";
    rows.push([label, formatPercent(objective.mean), `± ${formatPercent(objective.standardError)} (standard error)`]);
  } else if (criterion !== "expected") {
    rows.push([`Objective (${criterion})`, shown(objective.mean), error(objective.standardError)]);
  }
  const quantiles = [
    ["Gain", "worst", "5%", "25%", "median", "75%", "95%", "best"],
    ["", ...[min, p05, p25, p50, p75, p95, max].map(shown)],
  ];
  return paragraphs(table(rows, "lrl"), table(quantiles));
}

function constraints({ constraints }: Simulation): string | undefined {
  if (constraints.length === 0) return undefined;
  const names = distinct(constraints);
  const rows = constraints.map(({ required, probability, standardError, misses }, index) => [
    names[index],
    required > 0 ? formatPercent(required) : "-",
    percent(probability, standardError),
    misses ? `${volume(misses.depth.mean)} (worst ${volume(misses.depth.max)})` : "-",
    misses ? `${formatNumber(misses.length.mean, 1)} (worst ${misses.length.max})` : "-",
  ]);
  return table([["Constraint", "Required", "Years held", "Mean miss, hm3", "Mean miss, instants"], ...rows]);
}

function volumes({ name, storage, release, spill }: Simulation["dams"][number]): string {
  const range = (spread?: Spread): string[] => (spread ? [spread.p05, spread.p50, spread.p95].map(volume) : []);
  const rows = storage.map((spread, step) => [
    step < release.length ? `${step}` : "end",
    ...range(spread),
    ...range(release[step]),
    ...range(spill[step]),
  ]);
  const heads = ["Storage", "Release", "Spill"].flatMap((what) => [`${what} 5%`, "50%", "95%"]);
  return `${name}, in hm3 (storage at the start of the step)\n${table([["Step", ...heads], ...rows], "r")}`;
}

export function describeSimulation(simulation: Simulation, summary: Summary): string {
  return paragraphs(
    `${summary.name}: estimates from ${plural(simulation.scenarios, "simulated year")}, seed ${simulation.seed}`,
    gains(simulation, summary),
    constraints(simulation),
    ...simulation.dams.map(volumes),
  );
}
