// A back-test in which each year starts with the storages that the last one left.
import { daysIn, HeadraceError, type Problem, type RunControl } from "@headrace/core";
import { type Estimate, type ReplayOptions, simulate } from "@headrace/simulator";
import type { SolvedStudy, Study } from "@headrace/study";
import { estimate, scenariosFor, sum } from "./statistics";
import type { YearResult } from "./year";

/** From 52 weeks to a leap year. */
const YEAR_DAYS = { min: 364, max: 366 };

const daysOf = ({ calendar, outcomes }: Problem): number =>
  calendar ? sum(outcomes.map((_, step) => daysIn(calendar, step))) : 0;

/** Whether each recorded year runs up to the next. */
export function spansYear(problem: Problem): boolean {
  const days = daysOf(problem);
  return days >= YEAR_DAYS.min && days <= YEAR_DAYS.max;
}

export function checkCarry({ definition, problem, locate }: Study): void {
  const refuse = (key: string, message: string): never => {
    throw new HeadraceError("invalid", [locate({ path: [key], message })]);
  };
  if (definition.today) {
    refuse(
      "today",
      "A back-test that carries storages plays whole years, but `today` plans only the rest of this one. Remove `today`, or test without --carry.",
    );
  }
  if (!spansYear(problem)) {
    refuse(
      "steps",
      `A back-test that carries storages needs each year to end where the next starts, but the study's ${problem.steps} \`steps\` span ${daysOf(problem)} days. Give 12 months, 52 weeks or 365 days, or test without --carry.`,
    );
  }
}

/** Where the paths start in a year, given the one tested before it. A regime does not last across a gap. */
export function carriedInto(year: number, { dams }: Problem, last?: YearResult): ReplayOptions["carried"] {
  if (!last) return [{ storage: dams.map(({ storage }) => storage.initial) }];
  const follows = last.tested.year === year - 1;
  return last.endings.map(({ storage, lastRegime }) => ({ storage, regime: follows ? lastRegime : undefined }));
}

const valuesWaterLeft = ({ dams, endless }: Problem): boolean =>
  Boolean(endless) ||
  dams.some(({ finalValue, storage: { min, max } }) => [...min, ...max].some((left) => finalValue(left) !== 0));

/** The expected gain of one year from the study's storages, without its final value. */
export async function promisedInYear(
  { policy, summary }: SolvedStudy,
  options: RunControl & { seed: number },
): Promise<Estimate> {
  if (!valuesWaterLeft(policy.problem)) return { mean: summary.expectedGain, standardError: summary.standardError };
  const gains: number[] = [];
  await simulate(policy, {
    ...options,
    scenarios: scenariosFor(policy.problem),
    onYear: ({ gain, finalValue }) => gains.push(gain - finalValue),
  });
  return estimate(gains, false);
}

export function carryWarnings(problem: Problem, years: readonly number[]): string[] {
  const gaps = years
    .slice(1)
    .flatMap((year, index) => (year > years[index] + 1 ? [`from ${years[index]} to ${year}`] : []));
  return [
    gaps.length > 0 &&
      `The tested years jump ${gaps.join(", ")}. The storages are carried across as if no time had passed, so a drought in the missing years is not seen.`,
    !valuesWaterLeft(problem) &&
      "No dam has a final value, so each year empties the lakes as far as its constraints allow, and the next starts from there. Give the dams `finalValue: {use: repeating}`.",
  ].filter((warning) => typeof warning === "string");
}
