import { createCheckpoint, daysIn, HeadraceError, type Policy, type Problem, type RunControl } from "@headrace/core";
import type { Estimate } from "@headrace/simulator";
import {
  type Persistence,
  persistenceOf,
  type SolvedStudy,
  type Study,
  solveStudy,
  withoutYear,
} from "@headrace/study";
import { doubts, type Reliability, reliabilities } from "./promises";
import { type ShortageFrequency, shortageDoubts, shortageFrequencies } from "./shortages";
import { estimate, mean, sum } from "./statistics";
import { type UnderMinimum, underMinimumOver, underMinimumWarnings } from "./under-minimum";
import { against, type Foresight, type TestedYear, testYear } from "./year";

const MOST_DRAWS = 10_000;
/** The days of a year of 52 weeks. */
const YEAR_DAYS = 364;

type History = NonNullable<Study["history"]>;

export interface BacktestOptions extends RunControl {
  /** The years to test; all those of the records by default. */
  years?: readonly number[];
  /** Tests each year with a policy that was fitted and solved without it. */
  leaveOut?: boolean;
  /** False skips the search for the perfect-foresight gain. */
  foresight?: boolean;
  /** How many times to draw the prices and regimes that the records do not tell; 100 by default. */
  draws?: number;
  /** Of those draws; 1 by default. */
  seed?: number;
}

export interface Backtest {
  leaveOut: boolean;
  draws: number;
  seed: number;
  /** The mean over the tested years, with its error as an estimate of the long run, and the solve's expected gain. */
  gain: Estimate & { promised: number };
  /** Of the mean year. */
  foresight?: Foresight;
  /** Means, in hm3 a year. */
  spill: number;
  shortage: number;
  constraints: Reliability[];
  /** For each dam with a minimum release. */
  shortages: ShortageFrequency[];
  /** For each dam whose `storage.min` varies. */
  underMinimum: UnderMinimum[];
  persistence?: Persistence;
  years: TestedYear[];
  warnings: string[];
}

function refuse(message: string): never {
  throw new HeadraceError("invalid", message);
}

/** The years of a study's records that the options choose. It refuses what `backtest` would, with no solve. */
export function yearsToTest({ history }: Study, { years, leaveOut, draws = 2 }: BacktestOptions = {}): number[] {
  if (!history?.length) {
    refuse("A back-test needs the years that really happened. Give the study's inflows as `inflows.records`.");
  }
  if (!Number.isInteger(draws) || draws < 2 || draws > MOST_DRAWS) {
    refuse(`The number of draws is ${draws}. Give a whole number from 2 to ${MOST_DRAWS}.`);
  }
  if (leaveOut && history.length < 2) refuse("The records have one year, so none can be left out. Use longer records.");
  const known = history.map(({ year }) => year);
  const chosen = years ? known.filter((year) => years.includes(year)) : known;
  if (chosen.length === 0) {
    refuse(`The records cover none of those years in full. Choose from ${known[0]} to ${known.at(-1)}.`);
  }
  return chosen;
}

/** The last inflows of the year before, where that year runs up to this one. */
function inflowsBefore({ calendar, outcomes }: Problem, history: History, year: number): readonly number[] | undefined {
  const days = calendar ? sum(outcomes.map((_, step) => daysIn(calendar, step))) : 0;
  return days >= YEAR_DAYS && days <= 366 ? history.find((each) => each.year === year - 1)?.inflows.at(-1) : undefined;
}

/** Undefined if no policy meets the constraints without that year. */
async function solvedWithout(solved: SolvedStudy, year: number, control: RunControl): Promise<Policy | undefined> {
  const study = withoutYear(solved.study, year);
  // Measuring a policy changes it only where it has probabilities to meet.
  const draft = study.problem.constraints.length === 0;
  const start = study.solver.startsWarm ? solved : undefined;
  try {
    return (await solveStudy(study, { ...control, draft, start })).policy;
  } catch (error) {
    if (error instanceof HeadraceError && error.code === "infeasible") return undefined;
    throw error;
  }
}

/** Replays a policy over the years of its study's records. Each year starts from the study's initial storages. */
export async function backtest(solved: SolvedStudy, options: BacktestOptions = {}): Promise<Backtest> {
  const { leaveOut = false, foresight = true, draws = 100, seed = 1, signal, onProgress } = options;
  const { study, summary } = solved;
  const { problem, history = [] } = study;
  const chosen = yearsToTest(study, options);
  const checkpoint = createCheckpoint({ signal, onProgress });
  const results: Awaited<ReturnType<typeof testYear>>[] = [];
  const unsolved: number[] = [];
  for (const [index, recorded] of history.filter(({ year }) => chosen.includes(year)).entries()) {
    const { year } = recorded;
    const fraction = index / chosen.length;
    const pause = (): Promise<void> | undefined => checkpoint(`testing ${year}`, fraction);
    const report = (): void => onProgress?.({ task: `solving without ${year}`, fraction });
    await pause();
    const policy = leaveOut ? await solvedWithout(solved, year, { signal, onProgress: report }) : solved.policy;
    if (!policy) {
      unsolved.push(year);
      continue;
    }
    // A year has draws of its own, which do not depend on the other years that are tested.
    const own = Number.isInteger(seed) && seed >= 0 && seed < 2 ** 32 ? (seed * 10_007 + year) % 2 ** 32 : seed;
    const before = inflowsBefore(problem, history, year);
    results.push(
      await testYear(policy, { ...recorded, before }, { draws, seed: own, model: problem, foresight, pause }),
    );
  }
  const unmet = `Without ${unsolved.join(", or without ")}, no policy meets the constraints`;
  if (results.length === 0) throw new HeadraceError("infeasible", `${unmet}. Lower \`probability\` or ease the level.`);

  const years = results.map(({ tested }) => tested);
  const gain = estimate(years.map((year) => year.gain));
  const best = mean(years.map((year) => year.foresight?.gain ?? 0));
  const constraints = reliabilities(summary, years);
  const persistence = persistenceOf(
    problem,
    history.map(({ inflows }) => inflows),
  );
  const shortages = await shortageFrequencies(
    solved.policy,
    results.map(({ short }) => short),
    { seed, signal, onProgress },
  );
  const underMinimum = underMinimumOver(years);
  const absent = options.years?.filter((year) => !chosen.includes(year)) ?? [];
  const warnings = [
    absent.length > 0 && `The records do not cover ${absent.join(", ")} in full, so the test leaves that out.`,
    unsolved.length > 0 && `${unmet}, so the test leaves that out.`,
    problem.regimes &&
      !problem.regimes.limits &&
      "The records do not tell the study's regimes, so these are drawn from their chain, whatever the year's inflows.",
    ...doubts(problem, constraints, persistence),
    ...shortageDoubts(shortages, problem),
    ...underMinimumWarnings(underMinimum),
  ];
  return {
    leaveOut,
    draws,
    seed,
    gain: { ...gain, promised: summary.expectedGain },
    foresight: foresight ? against(gain.mean, best, mean(results.map(({ base }) => base))) : undefined,
    spill: mean(years.map(({ spill }) => spill)),
    shortage: mean(years.map(({ shortage }) => shortage)),
    constraints,
    shortages,
    underMinimum,
    persistence,
    years,
    warnings: warnings.filter((warning) => typeof warning === "string"),
  };
}
