import { createCheckpoint, HeadraceError, type Problem, type RunControl } from "@headrace/core";
import type { Estimate } from "@headrace/simulator";
import { type Persistence, persistenceOf, type SolvedStudy, type Study } from "@headrace/study";
import { carriedInto, carryWarnings, checkCarry, promisedInYear, spansYear } from "./carry";
import { solvedWithout, studyWithout } from "./leave-out";
import { doubts, type Reliability, reliabilities } from "./promises";
import { type ShortageFrequency, shortageDoubts, shortageFrequencies } from "./shortages";
import { estimate, mean, serialCorrelation } from "./statistics";
import { thisYearWarnings } from "./this-year";
import { type UnderMinimum, underMinimumOver, underMinimumWarnings } from "./under-minimum";
import { against, type Foresight, type LinkTotals, type TestedYear, testYear, type YearResult } from "./year";

const MOST_DRAWS = 10_000;

type History = NonNullable<Study["history"]>;

export interface BacktestOptions extends RunControl {
  /** The years to test; all those of the records by default. */
  years?: readonly number[];
  /** Tests each year with a policy that was fitted and solved without it. */
  leaveOut?: boolean;
  /** Starts each year with the storages that the last one left, and counts no final value in any gain. */
  carry?: boolean;
  /** False skips the search for the perfect-foresight gain. */
  foresight?: boolean;
  /** How many times to draw the prices and regimes that the records do not tell, and so how many paths to carry; 100 by default. */
  draws?: number;
  /** Of those draws; 1 by default. */
  seed?: number;
}

export interface Backtest {
  leaveOut: boolean;
  carry: boolean;
  /** For a plan from today: its step. Every figure is for the steps from there on. */
  firstStep?: number;
  draws: number;
  seed: number;
  /** The mean over the tested years, with its error as an estimate of the long run, and the solve's expected gain. */
  gain: Estimate & {
    /** With `carry`, it is without the final value. */
    promised: number;
    /** With `carry`: the standard error of `promised`, which is simulated if the study has a final value. */
    promisedError?: number;
    /** With `carry`: the correlation of one year's gain with the next that `standardError` allows for. */
    correlation?: number;
  };
  /** Of the mean year. */
  foresight?: Foresight;
  /** The mean, in MWh a year, less what pumps use. */
  energy: number;
  /** For a study with links: the means of their years' totals. */
  links?: LinkTotals[];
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
export function yearsToTest(study: Study, { years, leaveOut, carry, draws = 2 }: BacktestOptions = {}): number[] {
  const { history } = study;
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
  if (carry) checkCarry(study);
  // Regimes need a least number of years, and a record that has no more than those is too short without any of them.
  if (leaveOut && study.problem.regimes?.limits) studyWithout(study, chosen[0]);
  return chosen;
}

/** The last inflows of the year before, where that year runs up to this one. */
function inflowsBefore(problem: Problem, history: History, year: number): readonly number[] | undefined {
  return spansYear(problem) ? history.find((each) => each.year === year - 1)?.inflows.at(-1) : undefined;
}

/** Replays a policy over the years of its study's records. Without `carry`, each starts from the initial storages. */
export async function backtest(solved: SolvedStudy, options: BacktestOptions = {}): Promise<Backtest> {
  const { leaveOut = false, carry = false, foresight = true, draws = 100, seed = 1, signal, onProgress } = options;
  const { study, summary } = solved;
  const { definition, problem, registry, history = [] } = study;
  const chosen = yearsToTest(study, options);
  const checkpoint = createCheckpoint({ signal, onProgress });
  const results: YearResult[] = [];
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
    const carried = carry ? carriedInto(year, problem, results.at(-1)) : undefined;
    results.push(
      await testYear(
        policy,
        { ...recorded, before },
        { draws, seed: own, model: problem, carried, foresight, registry, pause },
      ),
    );
  }
  const unmet = `Without ${unsolved.join(", or without ")}, no policy meets the constraints`;
  if (results.length === 0) throw new HeadraceError("infeasible", `${unmet}. Lower \`probability\` or ease the level.`);

  const years = results.map(({ tested }) => tested);
  const gains = years.map((year) => year.gain);
  const gain = estimate(gains, carry);
  const simulating = { seed, signal, onProgress };
  const promised = carry ? await promisedInYear(solved, simulating) : undefined;
  const best = mean(years.map((year) => year.foresight?.gain ?? 0));
  const constraints = reliabilities(summary, results, carry);
  const persistence = persistenceOf(
    problem,
    history.map(({ inflows }) => inflows),
  );
  const shortages = await shortageFrequencies(solved.policy, results, carry, simulating);
  const underMinimum = underMinimumOver(years, carry);
  const unlike = thisYearWarnings(study);
  const absent = options.years?.filter((year) => !chosen.includes(year)) ?? [];
  const warnings = [
    absent.length > 0 && `The records do not cover ${absent.join(", ")} in full, so the test leaves that out.`,
    unsolved.length > 0 && `${unmet}, so the test leaves that out.`,
    problem.regimes &&
      !problem.regimes.limits &&
      "The records do not tell the study's regimes, so these are drawn from their chain, whatever the year's inflows.",
    ...(carry
      ? carryWarnings(
          problem,
          years.map(({ year }) => year),
        )
      : []),
    // History cannot put in doubt a promise that was made for other years.
    ...(unlike.length > 0
      ? unlike
      : [...doubts(definition, constraints, carry, persistence), ...shortageDoubts(shortages, definition, carry)]),
    ...underMinimumWarnings(underMinimum),
  ];
  return {
    leaveOut,
    carry,
    ...(problem.firstStep && { firstStep: problem.firstStep }),
    draws,
    seed,
    gain: {
      ...gain,
      promised: promised?.mean ?? summary.expectedGain,
      ...(promised && { promisedError: promised.standardError, correlation: serialCorrelation(gains) }),
    },
    foresight: foresight
      ? against(
          gain.mean,
          best,
          mean(results.map(({ base }) => base)),
          years.every((year) => year.foresight?.optimal),
        )
      : undefined,
    energy: mean(years.map(({ energy }) => energy)),
    links: problem.links?.map(({ name }, link) => {
      const [flow, energy, shortage] = (["flow", "energy", "shortage"] as const).map((key) =>
        mean(years.map(({ links = [] }) => links[link][key])),
      );
      return { name, flow, energy, shortage };
    }),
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
