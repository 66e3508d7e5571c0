// Memory becomes regimes that the inflow or the price tells, so that every solver takes it as it is.
import type { Calendar, Chain, Path, Problem, Regimes, Registry, Sample } from "@headrace/core";
import { isRecord, type StudyDefinition, type Use } from "../definition";
import { type Faults, refuseAt } from "../faults";
import type { HistoricalYear, Past } from "../records/history";
import { persistenceOf } from "../records/persistence";
import { chainOf } from "./chain";
import type { Side } from "./sides";

const BUILT_IN = "normal-scores";

/** A correlation that the model lacks counts from this size, and from two standard errors. */
const NOTABLE = 0.1;

type Section = "inflows" | "prices";
type Uncertainty = Pick<Problem, "outcomes" | "regimes">;

/** The plugin that a section names or gets by default, or undefined for none. */
export function memoryOf(definition: StudyDefinition, section: Section): Use | undefined {
  const { version, inflows, prices, regimes } = definition;
  const [{ memory }, path] = [definition[section], [section, "memory"]];
  if (memory === undefined)
    return section === "inflows" && version >= 2 && inflows.records && !regimes ? { use: BUILT_IN } : undefined;
  if (!isRecord(memory)) return undefined;
  if (!(section === "inflows" ? inflows.records : prices.record))
    refuseAt(
      path,
      `needs ${section === "inflows" ? "inflows.records" : "prices.record"} to learn from. Add that, or remove it.`,
    );
  if (section === "inflows" && regimes)
    refuseAt(path, "cannot go with `regimes`, which makes inflows persist in another way. Remove one of them.");
  if (section === "prices" && regimes && !regimes.fit)
    refuseAt(path, "cannot go with regimes that are given by name. Remove one of them, or use `regimes: {fit: 3}`.");
  if (section === "prices" && prices.paired)
    refuseAt(path, "cannot go with `paired`, where prices follow the inflows' memory. Remove one of them.");
  return memory;
}

export interface Learning {
  past: Past;
  steps: number;
  calendar: Calendar;
  registry: Registry;
}

/** `read` gives a year's values in a step, if it has them. */
export function learn(
  { use, ...options }: Use,
  section: Section,
  { past, steps, calendar, registry }: Learning,
  read: (year: number, step: number) => readonly number[] | undefined,
): Chain | undefined {
  const plugin =
    registry.find("memory", use) ??
    refuseAt(
      [section, "memory"],
      `is missing, and the default, \`${use}\`, is not among the plugins. Add it to the registry, or write \`none\`.`,
    );
  const samplesAt = (step: number): Sample[] =>
    past.years.flatMap((year) => {
      const values = read(year, step);
      return values ? [{ year, values }] : [];
    });
  return chainOf(plugin, options, section, calendar, {
    before: samplesAt(-1),
    steps: Array.from({ length: steps }, (_, step) => samplesAt(step)),
  });
}

export const regimesOf = ({ names, initial, transitions, limits }: Chain): Regimes => ({
  names,
  initial,
  transitions,
  limits,
});

/** By regime, the rows that a study could have typed. `read` gives what an outcome holds for each series. */
export function sidesFrom(
  { names, outcomes }: Chain,
  path: Path,
  read: (outcome: Sample, step: number) => readonly number[],
): Side[] {
  return names.map((_, regime) => {
    const bands = outcomes.map((step) => step[regime]);
    const values = bands.map((band, step) => band.map((outcome) => read(outcome, step)));
    return {
      series: values[0][0].map((_, series) =>
        values.map((band) => ({ values: band.map((each) => each[series]), path })),
      ),
      weights: bands.map((band) => ({ values: band.map(({ weight }) => weight), path })),
    };
  });
}

/** Gives the price regimes of its own beside those of the inflows. `pricesIn` makes the prices of a step and regime. */
export function withPriceRegimes(
  { outcomes, regimes }: Uncertainty,
  chain: Chain,
  pricesIn: (step: number, regime: number) => Uncertainty["outcomes"][number][number]["prices"],
): Uncertainty {
  const count = chain.names.length;
  const pairs = (wetness: readonly number[], price: readonly number[]): number[] =>
    wetness.flatMap((one) => price.map((other) => one * other));
  return {
    outcomes: outcomes.map((blocks, step) =>
      blocks.flatMap(({ inflows, regime = 0 }) =>
        chain.names.map((_, band) => ({ inflows, prices: pricesIn(step, band), regime: regime * count + band })),
      ),
    ),
    regimes: {
      names: (regimes?.names ?? [undefined]).flatMap((wetness) =>
        chain.names.map((name) => `${wetness ? `${wetness}, ` : ""}${name} price`),
      ),
      initial: pairs(regimes?.initial ?? [1], chain.initial),
      transitions: chain.transitions.map((rows, step) =>
        (regimes?.transitions[step] ?? [[1]]).flatMap((wetness) => rows.map((row) => pairs(wetness, row))),
      ),
      limits: regimes?.limits ?? outcomes.map(() => []),
      priceLimits: chain.limits,
    },
  };
}

/** For a version 1 study that says nothing of memory, on a river that has some. */
export function warnOfForgetting(
  { version, inflows, regimes }: StudyDefinition,
  uncertainty: Uncertainty,
  history: readonly HistoricalYear[],
  faults: Faults,
): void {
  if (version > 1 || inflows.memory !== undefined || regimes) return;
  const { record = 0, standardError = 0 } =
    persistenceOf(
      uncertainty,
      history.map((year) => year.inflows),
    ) ?? {};
  if (record <= Math.max(NOTABLE, 2 * standardError)) return;
  faults.warn(
    ["inflows", "memory"],
    `is not set, so this version 1 study takes its steps as independent, but one step's correlation with the next is ${record.toFixed(2)} in the record. Dry steps come in runs, so levels will hold less often than promised. Write \`version: 2\`, or set inflows.memory to ${BUILT_IN}; \`none\` keeps things as they are.`,
  );
}
