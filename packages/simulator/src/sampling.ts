import { createCheckpoint, HeadraceError, type Problem, type RunControl } from "@headrace/core";
import { BLOCK_YEARS, type Scenario, scenarioMaker, streams } from "./scenarios";

export interface SamplingOptions extends RunControl {
  /** Years to draw; 10,000 by default. */
  scenarios?: number;
  /** 1 by default. Problems with the same inflows and prices get the same years from the same seed. */
  seed?: number;
}

/** Calls `visit` with each of the years that the options ask for, and returns how they were drawn. */
export async function sample(
  problem: Problem,
  { scenarios = 10_000, seed = 1, ...control }: SamplingOptions,
  visit: (scenario: Scenario, index: number) => void,
): Promise<{ scenarios: number; seed: number }> {
  if (!Number.isSafeInteger(scenarios) || scenarios < 1) {
    throw new HeadraceError("invalid", `The number of scenarios is ${scenarios}. Give a whole number, 1 or more.`);
  }
  const checkpoint = createCheckpoint(control);
  const makeScenario = scenarioMaker(problem);
  const source = streams(seed);
  let random = source.next().value;
  for (let index = 0; index < scenarios; index++) {
    if (index > 0 && index % BLOCK_YEARS === 0) random = source.next().value;
    if (index % 100 === 0) await checkpoint("simulating", index / scenarios);
    visit(makeScenario(random), index);
  }
  return { scenarios, seed };
}
