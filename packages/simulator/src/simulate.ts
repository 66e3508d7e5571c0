import { dateAt, type Policy } from "@headrace/core";
import { Histogram, type Quantiles } from "./histogram";
import { type Misses, missTally } from "./misses";
import { type Estimate, Moments } from "./moments";
import { type SamplingOptions, sample } from "./sampling";
import { type Shortages, shortageTally } from "./shortages";
import { type Year, yearPlayer } from "./year";

const GAIN_BINS = 16384;
const VOLUME_BINS = 512;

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
  gain: Estimate & { standardDeviation: number; quantiles: Quantiles };
  /** The criterion's value. It is a plain mean, whatever the risk measure. */
  objective: Estimate;
  constraints: { name: string; required: number; probability: number; standardError: number; misses?: Misses }[];
  /** Storage by instant; release and spill by step. In hm3. `shortage` is for a dam with a minimum release. */
  dams: { name: string; storage: Spread[]; release: Spread[]; spill: Spread[]; shortage?: Shortages }[];
}

/** Plays a policy over random years, on true volumes. */
export async function simulate(policy: Policy, { onYear, ...sampling }: SimulationOptions = {}): Promise<Simulation> {
  const { problem } = policy;
  const play = yearPlayer(policy);
  const [gain, objective] = [new Moments(), new Moments()];
  const gains = new Histogram(GAIN_BINS);
  const held = problem.constraints.map(() => new Moments());
  const misses = problem.constraints.map((_, index) => missTally(problem, index));
  const shortages = problem.dams.map((_, dam) => shortageTally(problem, dam));
  const series = (length: number): Histogram[] => Array.from({ length }, () => new Histogram(VOLUME_BINS));
  const dams = problem.dams.map(({ storage: { initial } }) => {
    const storage = series(problem.steps + 1);
    storage[0].add(initial);
    return { storage, release: series(problem.steps), spill: series(problem.steps) };
  });

  const drawn = await sample(problem, sampling, (scenario, index) => {
    const year = play(scenario);
    gain.add(year.gain);
    gains.add(year.gain);
    if (!problem.criterion.conditional || year.held.every(Boolean)) objective.add(year.counted);
    for (let constraint = 0; constraint < held.length; constraint++) {
      held[constraint].add(year.held[constraint] ? 1 : 0);
      misses[constraint].add(year);
    }
    for (const { step, dams: records } of year.steps) {
      for (let dam = 0; dam < dams.length; dam++) {
        dams[dam].storage[step + 1].add(records[dam].storage);
        dams[dam].release[step].add(records[dam].release);
        dams[dam].spill[step].add(records[dam].spill);
      }
    }
    for (const tally of shortages) tally?.add(year);
    onYear?.(year, index);
  });

  const { mean: _, ...quantiles } = gains.summary();
  const summarise = (histograms: Histogram[]): Spread[] => histograms.map((histogram) => histogram.summary());
  const { calendar, steps } = problem;
  return {
    ...drawn,
    dates: calendar && Array.from({ length: steps + 1 }, (_, instant) => dateAt(calendar, instant)),
    gain: { ...gain.estimate, standardDeviation: gain.standardDeviation, quantiles },
    objective: objective.estimate,
    constraints: problem.constraints.map(({ name, probability: required }, index) => {
      const { mean, standardError } = held[index].estimate;
      const probability = Math.round(mean * drawn.scenarios) / drawn.scenarios;
      return { name, required, probability, standardError, misses: misses[index].result() };
    }),
    dams: dams.map(({ storage, release, spill }, dam) => ({
      name: problem.dams[dam].name,
      storage: summarise(storage),
      release: summarise(release),
      spill: summarise(spill),
      shortage: shortages[dam]?.result(drawn.scenarios),
    })),
  };
}
