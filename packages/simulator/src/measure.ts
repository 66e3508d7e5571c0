import { type Checkpoint, type Crew, createCheckpoint, hasFeature, type Policy, type Problem } from "@headrace/core";
import { abreastPlayer } from "./abreast";
import { controlled, luckOf } from "./control";
import { enumerate } from "./enumerate";
import type { Measurement } from "./measurement";
import { type Estimate, Moments } from "./moments";
import { type Fill, type Random, scenarioMaker, stratified, streams, uniformsPerYear } from "./scenarios";
import { shareYears } from "./share";
import { type Year, yearPlayer } from "./year";

/** Independent batches, whose spread gives the error. A lake's years are played abreast, which gains from larger ones. */
const batchesFor = ({ dams }: Problem): number => (dams.length > 1 ? 40 : 16);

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

function addYear(sums: Batch, { gain, weighs = 1, counted, held }: Omit<Year, "steps">): void {
  sums.gain += gain;
  sums.counted += weighs * counted;
  sums.base += weighs;
  for (let constraint = 0; constraint < held.length; constraint++) if (held[constraint]) sums.held[constraint]++;
}

type Sampler = (sums: Batch, source: Random, years: number, pause: (fraction: number) => unknown) => Promise<void>;

function lakeSampler(policy: Policy): Sampler {
  const play = abreastPlayer(policy);
  return async (sums, source, years, pause) => {
    for (const year of await play(source, years, pause)) addYear(sums, year);
  };
}

/** A valley's states have no order to rank them by, so its batch is a Latin hypercube. */
function valleySampler(policy: Policy): Sampler {
  const { problem } = policy;
  const [play, makeScenario, control] = [yearPlayer(policy), scenarioMaker(problem), controlOf(policy)];
  return async (sums, source, years, pause) => {
    const random = stratified(source, years, uniformsPerYear(problem));
    const fill: Fill = (uniforms) => {
      for (let index = 0; index < uniforms.length; index++) uniforms[index] = random();
    };
    for (let index = 0; index < years; index++) {
      if (index % 100 === 0) await pause(index / years);
      const scenario = makeScenario(fill);
      const year = play(scenario);
      if (control) sums.luck = control(year, scenario.inflows).map((luck, which) => luck + (sums.luck[which] ?? 0));
      addYear(sums, year);
    }
  };
}

export function batchPlayer(
  policy: Policy,
  checkpoint: Checkpoint = createCheckpoint(),
): (which: { seed: number; batch: number; years: number }) => Promise<Batch> {
  const { problem } = policy;
  const sample = (problem.dams.length > 1 ? valleySampler : lakeSampler)(policy);
  return async ({ seed, batch, years }) => {
    await policy.prepare?.();
    const sums: Batch = { counted: 0, base: 0, luck: [], gain: 0, held: problem.constraints.map(() => 0) };
    await sample(sums, streams(seed, batch).next().value, years, (fraction) =>
      checkpoint("simulating the policy", (batch + fraction) / Math.max(batchesFor(problem), batch + 1)),
    );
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

  const least = batchesFor(policy.problem);
  const years = Math.ceil(scenarios / least);
  const [share, play] = [shareYears("measure", policy, options.crew), batchPlayer(policy, checkpoint)];
  const batches: Batch[] = [];
  const rough = ({ mean, standardError }: Estimate): boolean => standardError > precision * Math.abs(mean);
  do {
    const length = batches.length === 0 ? least : Math.ceil(least / 4);
    batches.push(
      ...(await share(
        Array.from({ length }, (_, index) => ({ seed, years, batch: batches.length + index })),
        play,
      )),
    );
  } while (batches.length < least * extension && rough(objectiveOf(batches)));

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
