import { formatNumber, formatPercent, type Problem, type Summary } from "@headrace/core";
import { describeCounting, requirement, requirementNotes } from "@headrace/report/text";
import type { Shortage, Shortages, Simulation, Spread } from "@headrace/simulator";
import { dateCell, dateHead } from "../calendar";
import { amount, distinct, megawattHours, metres, paragraphs, percent, plural, table, volume } from "./text";

function gains(
  { gain, finalValue, objective, scenarios }: Simulation,
  { criterion, goal }: Summary,
  { risk }: Problem,
): string {
  const scale = Math.max(Math.abs(gain.quantiles.min), Math.abs(gain.quantiles.max));
  const shown = (value: number): string => amount(value, scale);
  const error = (value: number): string =>
    scenarios > 1 ? `± ${shown(value)} (standard error)` : "from one year, so with no error";
  const { min, p05, p25, p50, p75, p95, max } = gain.quantiles;
  const rows = [
    ["Mean gain", shown(gain.mean), error(gain.standardError)],
    ...(finalValue.mean === 0
      ? []
      : [["  of it, final value", shown(finalValue.mean), error(finalValue.standardError)]]),
    ["Spread", shown(gain.standardDeviation), "(standard deviation between years)"],
  ];
  if (goal && !risk) {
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

function constraints({ constraints }: Simulation, { goal }: Summary): string | undefined {
  if (constraints.length === 0) return undefined;
  const names = distinct(constraints);
  const mixed = constraints.some(({ missUnit }) => missUnit);
  const rows = constraints.map(({ required, probability, standardError, misses, missUnit = "hm3" }, index) => [
    names[index],
    required === null || (required > 0 && !goal) ? requirement(constraints[index]) : "-",
    percent(probability, standardError),
    misses ? `${volume(misses.depth.mean)}${mixed ? ` ${missUnit}` : ""} (worst ${volume(misses.depth.max)})` : "-",
    misses ? `${formatNumber(misses.length.mean, 1)} (worst ${misses.length.max})` : "-",
  ]);
  const heads = ["Constraint", "Required", "Years held", mixed ? "Mean miss" : "Mean miss, hm3", "Mean miss, instants"];
  return [table([heads, ...rows]), ...requirementNotes(constraints)].join("\n");
}

/** `end` is 1 where a step is dated by its end, and 0 where by its start. */
function shortfalls(whole: Shortages, problem: Problem, word: string, end: 0 | 1): string {
  const cells = ({ probability, standardError, mean, max }: Shortage): string[] => [
    percent(probability, standardError),
    volume(mean),
    volume(max),
  ];
  const rows = [
    ["Step", ...dateHead(problem, end ? "Ends on" : "Date"), `Years ${word}`, `Mean when ${word}`, "Worst"],
    [problem.firstStep ? "rest" : "year", ...dateHead(problem, ""), ...cells(whole)],
    ...whole.steps.flatMap((each, step) =>
      each.probability > 0 ? [[`${step}`, ...dateCell(problem, step + end), ...cells(each)]] : [],
    ),
  ];
  return table(rows, "r");
}

function shortages({ name, shortage }: Simulation["dams"][number], problem: Problem): string | undefined {
  if (!shortage) return undefined;
  if (shortage.probability === 0) return `${name} had the water for its minimum release in every simulated year.`;
  return `Shortage of the minimum release of ${name}, in hm3\n${shortfalls(shortage, problem, "short", 0)}`;
}

function underMinimum({ name, underMinimum: under }: Simulation["dams"][number], problem: Problem): string | undefined {
  if (!under) return undefined;
  if (under.probability === 0) return `${name} stayed at or above its storage.min in every simulated year.`;
  return `Steps that ${name} ends under its storage.min, in hm3 (a year counts by its deepest step)\n${shortfalls(under, problem, "under", 1)}`;
}

const range = (spread?: Spread): string[] => (spread ? [spread.p05, spread.p50, spread.p95].map(volume) : []);

const yearly = (steps: readonly Spread[]): number => steps.reduce((sum, { mean }) => sum + mean, 0);

function energies({ dams, links = [], firstStep }: Simulation): string {
  const plants = [...dams, ...links.filter(({ energy }) => yearly(energy) !== 0)];
  const total = megawattHours(yearly(plants.flatMap(({ energy }) => energy)));
  const pumps = links.some(({ energy }) => yearly(energy) < 0) ? ", less what pumps use" : "";
  const sentence = `Mean energy: ${total} MWh ${firstStep ? "in the rest of the year" : "a year"}${pumps}`;
  const rows = plants.map(({ name, energy }) => [`  ${name}`, megawattHours(yearly(energy))]);
  return plants.length > 1 ? `${sentence}\n${table(rows)}` : sentence;
}

type LinkFigures = NonNullable<Simulation["links"]>[number];

function linkShortages({ name, shortage }: LinkFigures, problem: Problem): string | undefined {
  if (!shortage) return undefined;
  if (shortage.probability === 0) return `The link ${name} carried its minimum in every simulated year.`;
  return `Shortage of the minimum of the link ${name}, in hm3\n${shortfalls(shortage, problem, "short", 0)}`;
}

function flows({ name, flow, energy }: LinkFigures, problem: Problem): string {
  const rows = flow.map((spread, step) => [
    `${step}`,
    ...dateCell(problem, step),
    volume(spread.mean),
    ...range(spread),
    megawattHours(energy[step].mean),
  ]);
  const heads = ["Step", ...dateHead(problem, "Date"), "Mean flow", "5%", "50%", "95%", "Mean MWh"];
  return `The link ${name}, in hm3\n${table([heads, ...rows.slice(problem.firstStep)], "r")}`;
}

function volumes(
  { name, storage, release, spill, gates, energy }: Simulation["dams"][number],
  problem: Problem,
): string {
  const rows = storage.map((spread, step) => [
    step < release.length ? `${step}` : "end",
    ...dateCell(problem, step),
    ...range(spread),
    ...range(release[step]),
    ...range(spill[step]),
    ...(step < release.length ? [...(gates ? [volume(gates[step].mean)] : []), megawattHours(energy[step].mean)] : []),
  ]);
  const heads = ["Storage", "Release", "Spill"].flatMap((what) => [`${what} 5%`, "50%", "95%"]);
  heads.push(...(gates ? ["Mean by gates"] : []), "Mean MWh");
  return `${name}, in hm3 (storage at the start of the step)\n${table([["Step", ...dateHead(problem, "Date"), ...heads], ...rows.slice(problem.firstStep)], "r")}`;
}

function heights({ name, metres: all }: Simulation["dams"][number], problem: Problem): string | undefined {
  if (!all) return undefined;
  const rows = all.map(({ min, p05, p50, p95, max }, step) => [
    step < problem.steps ? `${step}` : "end",
    ...dateCell(problem, step),
    ...[min, p05, p50, p95, max].map(metres),
  ]);
  const heads = ["Step", ...dateHead(problem, "Date"), "Lowest", "5%", "50%", "95%", "Highest"];
  return `The level of ${name}, in metres (at the start of the step)\n${table([heads, ...rows.slice(problem.firstStep)], "r")}`;
}

export function describeSimulation(simulation: Simulation, summary: Summary, problem: Problem): string {
  return paragraphs(
    `${summary.name}: estimates from ${plural(simulation.scenarios, "simulated year")}, seed ${simulation.seed}`,
    gains(simulation, summary, problem),
    describeCounting(problem),
    problem.risk &&
      `The policy maximises a risk-adjusted value ("${problem.risk.name}"), which \`solve\` gives as ${amount(summary.objective)}. A simulation estimates only the mean.`,
    energies(simulation),
    constraints(simulation, summary),
    ...simulation.dams.map((dam) => shortages(dam, problem)),
    ...(simulation.links ?? []).map((link) => linkShortages(link, problem)),
    ...simulation.dams.map((dam) => underMinimum(dam, problem)),
    ...simulation.dams.flatMap((dam) => [volumes(dam, problem), heights(dam, problem)]),
    ...(simulation.links ?? []).map((link) => flows(link, problem)),
  );
}
