import { type Checkpoint, createCheckpoint, HeadraceError, type Problem, type RunControl } from "@headrace/core";
import { BLOCK_YEARS, type Fill, fills, type Scenario, scenarioMaker } from "./scenarios";

const PAUSE_YEARS = 125;

export interface SamplingOptions extends RunControl {
  /** Years to draw; 10,000 by default. */
  scenarios?: number;
  /** 1 by default. Problems with the same inflows and prices get the same years from the same seed. */
  seed?: number;
}

export interface Sampling {
  scenarios: number;
  seed: number;
}

/** The years from `first` up to `end` of a sampling. `first` starts a block. */
export interface Run extends Sampling {
  first: number;
  end: number;
}

export function samplingOf({ scenarios = 10_000, seed = 1 }: SamplingOptions): Sampling {
  if (!Number.isSafeInteger(scenarios) || scenarios < 1) {
    throw new HeadraceError("invalid", `The number of scenarios is ${scenarios}. Give a whole number, 1 or more.`);
  }
  return { scenarios, seed };
}

export async function visitRun(
  makeScenario: (fill: Fill) => Scenario,
  { seed, first, end, scenarios }: Run,
  checkpoint: Checkpoint,
  visit: (scenario: Scenario, index: number) => void,
): Promise<void> {
  // A loop inside an async function is compiled less well.
  const visitYears = (from: number, to: number, fill: Fill): void => {
    for (let index = from; index < to; index++) visit(makeScenario(fill), index);
  };
  const source = fills(seed, first / BLOCK_YEARS);
  for (let block = first; block < end; block += BLOCK_YEARS) {
    const fill = source.next().value;
    for (let from = block; from < Math.min(end, block + BLOCK_YEARS); from += PAUSE_YEARS) {
      const waiting = checkpoint("simulating", from / scenarios);
      if (waiting) await waiting;
      visitYears(from, Math.min(end, from + PAUSE_YEARS), fill);
    }
  }
}

/** Calls `visit` with each of the years that the options ask for, and returns how they were drawn. */
export async function sample(
  problem: Problem,
  options: SamplingOptions,
  visit: (scenario: Scenario, index: number) => void,
): Promise<Sampling> {
  const sampling = samplingOf(options);
  await visitRun(
    scenarioMaker(problem),
    { ...sampling, first: 0, end: sampling.scenarios },
    createCheckpoint(options),
    visit,
  );
  return sampling;
}
