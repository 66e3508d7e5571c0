import { type Checkpoint, createCheckpoint, hasFeature, type Policy } from "@headrace/core";
import { controlled, luckOf } from "./control";
import { enumerate } from "./enumerate";
import { type Estimate, Moments } from "./moments";
import { scenarioMaker, stratified, streams, uniformsPerYear } from "./scenarios";
import { yearPlayer } from "./year";

/** Independent Latin hypercubes, whose spread gives the error. */
const BATCHES = 40;

export interface MeasureOptions {
  /** Years to simulate when an exact answer is out of reach; 40,000 by default. */
  scenarios?: number;
  /** Goes on, to at most `extension` times as many years, until the objective's error is under this share of it. */
  precision?: number;
  extension?: number;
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

/** Sums over a batch's years. */
interface Batch {
  counted: number;
  base: number;
  luck: number[];
}

/** The objective is a ratio of two sums, less the part that luck explains. Its error is that of the residuals. */
function objectiveOf(batches: readonly Batch[]): Estimate {
  const controls = batches[0].luck.map((_, index) => batches.map(({ luck }) => luck[index]));
  const counted = controlled(
    batches.map((batch) => batch.counted),
    controls,
  );
  const base = batches.reduce((sum, batch) => sum + batch.base, 0) || 1;
  const mean = counted.reduce((sum, each) => sum + each, 0) / base;
  const residuals = new Moments();
  for (const [index, batch] of batches.entries())
    residuals.add(((counted[index] - mean * batch.base) * batches.length) / base);
  // Each fitted slope costs a degree of freedom, and adds about as much again to the mean's variance.
  return { mean, standardError: residuals.estimate.standardError * (1 + controls.length / batches.length) };
}

/** Exact where the policy reaches few states, and otherwise estimated from stratified years. */
export async function measure(policy: Policy, options: MeasureOptions = {}): Promise<Measurement> {
  const {
    scenarios = 40_000,
    precision = Infinity,
    extension = 1,
    seed = 1,
    budget = 400_000,
    checkpoint = createCheckpoint(),
  } = options;
  // A score need not be linear in the gain, which merging years relies on.
  const exact = policy.score ? undefined : await enumerate(policy, budget, checkpoint);
  if (exact) return exact;

  const { problem } = policy;
  const years = Math.ceil(scenarios / BATCHES);
  const play = yearPlayer(policy);
  const makeScenario = scenarioMaker(problem);
  // Where every gain counts, the objective is the expected gain, and the control serves both.
  const control = policy.score || hasFeature(problem, "gain-at-stake") ? undefined : luckOf(policy);
  const source = streams(seed);
  const gain = new Moments();
  const held = problem.constraints.map(() => new Moments());
  const batches: Batch[] = [];
  const rough = ({ mean, standardError }: Estimate): boolean => standardError > precision * Math.abs(mean);
  for (let batch = 0; batch < BATCHES || (batch < BATCHES * extension && rough(objectiveOf(batches))); batch++) {
    const random = stratified(source.next().value, years, uniformsPerYear(problem));
    const holding = held.map(() => 0);
    const luck: number[] = [];
    let [counted, base] = [0, 0];
    for (let index = 0; index < years; index++) {
      if (index % 100 === 0)
        await checkpoint("simulating the policy", (batch + index / years) / Math.max(BATCHES, batch + 1));
      const scenario = makeScenario(random);
      const year = play(scenario);
      for (const [which, value] of control?.(year, scenario.inflows).entries() ?? [])
        luck[which] = (luck[which] ?? 0) + value;
      gain.add(year.gain);
      counted += year.counted;
      if (!problem.criterion.conditional || year.held.every(Boolean)) base++;
      for (let constraint = 0; constraint < held.length; constraint++) if (year.held[constraint]) holding[constraint]++;
    }
    batches.push({ counted, base, luck });
    for (const [constraint, count] of holding.entries()) held[constraint].add(count / years);
  }

  const { mean: objective, standardError } = objectiveOf(batches);
  return {
    objective,
    standardError,
    expectedGain: control ? objective : gain.mean,
    constraints: held.map(({ estimate }) => ({ probability: estimate.mean, standardError: estimate.standardError })),
    scenarios: years * batches.length,
  };
}
