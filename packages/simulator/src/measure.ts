import { type Checkpoint, type Crew, createCheckpoint, hasFeature, type Policy } from "@headrace/core";
import { controlled, luckOf } from "./control";
import { enumerate } from "./enumerate";
import type { Measurement } from "./measurement";
import { type Estimate, Moments } from "./moments";
import { type Fill, scenarioMaker, stratified, streams, uniformsPerYear } from "./scenarios";
import { shareYears } from "./share";
import { yearPlayer } from "./year";

/** Independent Latin hypercubes, whose spread gives the error. */
const BATCHES = 40;
const MORE_BATCHES = 10;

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
  crew?: Crew;
}

/** Sums over a batch's years. */
interface Batch {
  counted: number;
  base: number;
  luck: number[];
  gain: number;
  /** By constraint. */
  held: number[];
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

/** Where every gain counts, the objective is the expected gain, and one control serves both. */
const controlOf = (policy: Policy): ReturnType<typeof luckOf> =>
  policy.score || hasFeature(policy.problem, "gain-at-stake") ? undefined : luckOf(policy);

export function batchPlayer(
  policy: Policy,
  checkpoint: Checkpoint = createCheckpoint(),
): (which: { seed: number; batch: number; years: number }) => Promise<Batch> {
  const { problem } = policy;
  const [play, makeScenario, control] = [yearPlayer(policy), scenarioMaker(problem), controlOf(policy)];
  return async ({ seed, batch, years }) => {
    await policy.prepare?.();
    const random = stratified(streams(seed, batch).next().value, years, uniformsPerYear(problem));
    const fill: Fill = (uniforms) => {
      for (let index = 0; index < uniforms.length; index++) uniforms[index] = random();
    };
    const sums: Batch = { counted: 0, base: 0, luck: [], gain: 0, held: problem.constraints.map(() => 0) };
    for (let index = 0; index < years; index++) {
      if (index % 100 === 0)
        await checkpoint("simulating the policy", (batch + index / years) / Math.max(BATCHES, batch + 1));
      const scenario = makeScenario(fill);
      const year = play(scenario);
      if (control) sums.luck = control(year, scenario.inflows).map((luck, which) => luck + (sums.luck[which] ?? 0));
      sums.gain += year.gain;
      sums.counted += (year.weighs ?? 1) * year.counted;
      sums.base += year.weighs ?? 1;
      for (let constraint = 0; constraint < year.held.length; constraint++)
        if (year.held[constraint]) sums.held[constraint]++;
    }
    return sums;
  };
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
  await policy.prepare?.();
  // A score need not be linear in the gain, which merging years relies on.
  const exact = policy.score ? undefined : await enumerate(policy, budget, checkpoint);
  if (exact) return exact;

  const years = Math.ceil(scenarios / BATCHES);
  const [share, play] = [shareYears("measure", policy, options.crew), batchPlayer(policy, checkpoint)];
  const batches: Batch[] = [];
  const rough = ({ mean, standardError }: Estimate): boolean => standardError > precision * Math.abs(mean);
  do {
    const length = batches.length === 0 ? BATCHES : MORE_BATCHES;
    batches.push(
      ...(await share(
        Array.from({ length }, (_, index) => ({ seed, years, batch: batches.length + index })),
        play,
      )),
    );
  } while (batches.length < BATCHES * extension && rough(objectiveOf(batches)));

  const meanOf = (read: (batch: Batch) => number): Estimate => {
    const moments = new Moments();
    for (const batch of batches) moments.add(read(batch) / years);
    return moments.estimate;
  };
  const { mean: objective, standardError } = objectiveOf(batches);
  return {
    objective,
    standardError,
    expectedGain: batches[0].luck.length > 0 ? objective : meanOf(({ gain }) => gain).mean,
    constraints: policy.problem.constraints.map((_, index) => {
      const { mean, standardError } = meanOf(({ held }) => held[index]);
      return { probability: mean, standardError };
    }),
    scenarios: years * batches.length,
  };
}
