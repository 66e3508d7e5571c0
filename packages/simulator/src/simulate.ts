import {
  type Checkpoint,
  createCheckpoint,
  type Dam,
  type Demand,
  dateAt,
  demandOf,
  metresAt,
  type Policy,
} from "@headrace/core";
import { Histogram, type Quantiles } from "./histogram";
import type { Misses } from "./misses";
import type { Estimate } from "./moments";
import { createWalker, type Walker, yearsMeet } from "./paths";
import { type Run, type SamplingOptions, samplingOf, visitRun } from "./sampling";
import { BLOCK_YEARS, scenarioMaker } from "./scenarios";
import { shareYears } from "./share";
import { type Shortages, shortagesOf } from "./shortages";
import { type PackedTally, Tally } from "./tally";
import { type Year, yearPlayer } from "./year";

/** The years are cut into at most this many runs, whatever the number of threads. */
const RUNS = 24;

export interface SimulationOptions extends SamplingOptions {
  /** Sees every year as it is played. None is kept otherwise, so memory does not grow with their number. */
  onYear?(year: Year, index: number): void;
}

export type Spread = Quantiles & { mean: number };

/** Every figure is an estimate from the simulated years. */
export interface Simulation {
  scenarios: number;
  seed: number;
  /** By instant, where there is a calendar. */
  dates?: string[];
  /** For a plan from today: its step. Lists keep their indices, and nothing happens before it. */
  firstStep?: number;
  gain: Estimate & { standardDeviation: number; quantiles: Quantiles };
  /** The part of the gain that is the worth of the water left, or of all later years. */
  finalValue: Estimate;
  /** The criterion's value. It is a plain mean, whatever the risk measure. */
  objective: Estimate;
  constraints: (Demand & { name: string; probability: number; standardError: number; misses?: Misses })[];
  /** Storage by instant; the rest by step. In hm3, and energy in MWh. */
  dams: {
    name: string;
    storage: Spread[];
    /** For a dam with an `elevation`: the quantiles of `storage` as heights, each null where the table ends before it. */
    metres?: Record<keyof Quantiles, number | null>[];
    release: Spread[];
    spill: Spread[];
    energy: Spread[];
    /** For a dam with gates: the part of the spill that they let go. */
    gates?: Spread[];
    /** For a dam with a minimum release. */
    shortage?: Shortages;
    /** For a dam whose `storage.min` varies: the steps that end under it. A year counts by its deepest step. */
    underMinimum?: Shortages;
  }[];
  /** For a study with links. By step; a pump's energy is negative. `shortage` is for a link with a `min`. */
  links?: { name: string; flow: Spread[]; energy: Spread[]; shortage?: Shortages }[];
}

function inMetres(dam: Dam, { mean: _, ...quantiles }: Spread): Record<keyof Quantiles, number | null> {
  const heights = Object.entries(quantiles).map(([key, storage]) => [key, metresAt(dam, storage) ?? null]);
  return Object.fromEntries(heights);
}

export function runPlayer(
  policy: Policy,
  checkpoint: Checkpoint = createCheckpoint(),
  onYear?: SimulationOptions["onYear"],
): (run: Run) => Promise<PackedTally> {
  const { problem } = policy;
  const [play, makeScenario] = [yearPlayer(policy), scenarioMaker(problem)];
  let walker: Walker | undefined;
  return async (run) => {
    await policy.prepare?.();
    if (!onYear && !policy.gridless && yearsMeet(problem, run.scenarios)) walker ??= createWalker(policy);
    const tally = new Tally(problem);
    await visitRun(makeScenario, run, checkpoint, (scenario, index) => {
      if (walker?.walk(scenario, tally)) return;
      const year = play(scenario);
      tally.addYear(year);
      for (const record of year.steps) tally.addVolumes(record, 1);
      onYear?.(year, index);
    });
    walker?.flush(tally);
    return tally.pack();
  };
}

/** Plays a policy over random years, on true volumes. */
export async function simulate(policy: Policy, { onYear, ...options }: SimulationOptions = {}): Promise<Simulation> {
  const { problem } = policy;
  const sampling = samplingOf(options);
  const { scenarios } = sampling;
  const length = BLOCK_YEARS * Math.ceil(scenarios / RUNS / BLOCK_YEARS);
  const runs = Array.from(
    { length: Math.ceil(scenarios / length) },
    (_, index): Run => ({ ...sampling, first: index * length, end: Math.min(scenarios, (index + 1) * length) }),
  );
  const share = shareYears("simulate", policy, onYear ? undefined : options.crew);
  const tally = new Tally(problem);
  for (const packed of await share(runs, runPlayer(policy, createCheckpoint(options), onYear))) tally.merge(packed);

  const { mean: _, ...quantiles } = tally.gains.summary();
  const summarise = (histograms: Histogram[]): Spread[] => histograms.map((histogram) => histogram.summary());
  const { calendar, steps, firstStep } = problem;
  return {
    ...sampling,
    dates: calendar && Array.from({ length: steps + 1 }, (_, instant) => dateAt(calendar, instant)),
    ...(firstStep && { firstStep }),
    gain: { ...tally.gain.estimate, standardDeviation: tally.gain.standardDeviation, quantiles },
    finalValue: tally.finalValue.estimate,
    objective: tally.objective,
    constraints: problem.constraints.map((constraint, index) => {
      const { held, depth, length } = tally.constraints[index];
      const { mean, standardError } = held.estimate;
      const misses = {
        years: depth.count,
        depth: { ...depth.estimate, max: depth.max },
        length: { ...length.estimate, max: length.max },
      };
      return {
        name: constraint.name,
        ...demandOf(constraint),
        probability: Math.round(mean * scenarios) / scenarios,
        standardError,
        misses: depth.count > 0 ? misses : undefined,
      };
    }),
    dams: tally.dams.map(({ storage, release, spill, energy, gates, shortages, underMinimum }, dam) => {
      const initial = new Histogram(2);
      initial.add(problem.dams[dam].storage.initial);
      const stored = summarise([initial, ...storage]);
      return {
        name: problem.dams[dam].name,
        storage: stored,
        ...(problem.dams[dam].elevation && { metres: stored.map((spread) => inMetres(problem.dams[dam], spread)) }),
        release: summarise(release),
        spill: summarise(spill),
        energy: summarise(energy),
        ...(gates.length > 0 && { gates: summarise(gates) }),
        shortage: shortagesOf(shortages, scenarios),
        underMinimum: shortagesOf(underMinimum, scenarios),
      };
    }),
    ...(problem.links && {
      links: problem.links.map(({ name }, link) => {
        const { flow, energy, shortages } = tally.links[link];
        return { name, flow: summarise(flow), energy: summarise(energy), shortage: shortagesOf(shortages, scenarios) };
      }),
    }),
  };
}
