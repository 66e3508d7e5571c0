import { type Checkpoint, createCheckpoint, type Policy } from "@headrace/core";
import { enumerate } from "./enumerate";
import { Moments } from "./moments";
import { scenarioMaker, stratified, streams, uniformsPerYear } from "./scenarios";
import { yearPlayer } from "./year";

/** Independent Latin hypercubes, whose spread gives the error. */
const BATCHES = 40;

export interface MeasureOptions {
  /** Years to simulate when an exact answer is out of reach; 40,000 by default. */
  scenarios?: number;
  seed?: number;
  /** Decisions to spend on trying for an exact answer; 400,000 by default. */
  budget?: number;
  checkpoint?: Checkpoint;
}

/** What a policy achieves on true volumes. */
export interface Measurement {
  objective: number;
  standardError: number;
  expectedGain: number;
  constraints: { probability: number; standardError: number }[];
  /** The years simulated; 0 when the figures are exact. */
  scenarios: number;
}

/** Exact where the policy reaches few states, and otherwise estimated from stratified years. */
export async function measure(policy: Policy, options: MeasureOptions = {}): Promise<Measurement> {
  const { scenarios = 40_000, seed = 1, budget = 400_000, checkpoint = createCheckpoint() } = options;
  // A score need not be linear in the gain, which merging years relies on.
  const exact = policy.score ? undefined : await enumerate(policy, budget, checkpoint);
  if (exact) return exact;

  const { problem } = policy;
  const years = Math.ceil(scenarios / BATCHES);
  const play = yearPlayer(policy);
  const makeScenario = scenarioMaker(problem);
  const source = streams(seed);
  const gain = new Moments();
  const held = problem.constraints.map(() => new Moments());
  const batches: { counted: number; base: number }[] = [];
  for (let batch = 0; batch < BATCHES; batch++) {
    const random = stratified(source.next().value, years, uniformsPerYear(problem));
    const holding = held.map(() => 0);
    let [counted, base] = [0, 0];
    for (let index = 0; index < years; index++) {
      if (index % 100 === 0) await checkpoint("simulating the policy", (batch + index / years) / BATCHES);
      const year = play(makeScenario(random));
      gain.add(year.gain);
      counted += year.counted;
      if (!problem.criterion.conditional || year.held.every(Boolean)) base++;
      for (let constraint = 0; constraint < held.length; constraint++) if (year.held[constraint]) holding[constraint]++;
    }
    batches.push({ counted, base });
    for (const [constraint, count] of holding.entries()) held[constraint].add(count / years);
  }

  // The objective is a ratio of two sums, whose error is that of the residuals.
  const base = batches.reduce((sum, batch) => sum + batch.base, 0) || 1;
  const objective = batches.reduce((sum, batch) => sum + batch.counted, 0) / base;
  const residuals = new Moments();
  for (const batch of batches) residuals.add(((batch.counted - objective * batch.base) * BATCHES) / base);
  return {
    objective,
    standardError: residuals.estimate.standardError,
    expectedGain: gain.mean,
    constraints: held.map(({ estimate }) => ({ probability: estimate.mean, standardError: estimate.standardError })),
    scenarios: years * BATCHES,
  };
}
