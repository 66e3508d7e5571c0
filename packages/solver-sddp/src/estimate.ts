import { type Measurement, measure, nestedValue } from "@headrace/simulator";
import type { Point } from "./lane";
import { outcomeCount } from "./outcomes";
import { openPolicy, type SddpData } from "./policy";
import { type Run, STREAMS, share } from "./run";
import { isSmallTree } from "./survey";
import { type Batch, batchPlayer, type Played } from "./years";

/** A batch is worth sending to another thread from about this many programmes. */
const BATCH_SOLVES = 3000;
const MOST_BATCHES = 8;

/** Where the streams of each series of fresh years start. */
export const SERIES = { gain: 0, sacrifice: 40, probability: 80 };
const MOST_YEARS = { plain: 60_000, steady: 2000, feared: 2000 };
const SACRIFICE_YEARS = 2000;

export type Use = "trial" | "tuning" | "fresh";

export interface Effort {
  years: number;
  /** More years are played while this says that the standard error is too large for the mean, within `work`. */
  rough?(mean: number, standardError: number): boolean;
  work?: number;
}

export interface Figures extends Measurement {
  work: number;
  /** For a tree that was followed whole: the states that the policy came to, the latest first. */
  visited?: Point[];
}

/** The same `use` and `from` give the same years, so that two policies differ by their own doing. */
export async function play(
  run: Run,
  data: SddpData,
  kind: Batch["kind"],
  use: Use,
  years: number,
  from = 0,
): Promise<Played> {
  const { problem, seed, checkpoint } = run;
  const solves = years * (kind === "plain" ? problem.steps : outcomeCount(problem));
  const count = Math.min(years, 2 ** Math.floor(Math.log2(Math.max(1, Math.min(MOST_BATCHES, solves / BATCH_SOLVES)))));
  const batches = Array.from({ length: count }, (_, index) => ({
    seed,
    kind,
    tuning: use === "tuning",
    years: Math.ceil(years / count),
    stream: STREAMS[use] + STREAMS.stride * (MOST_BATCHES * from + index),
  }));
  let done = 0;
  const here = batchPlayer(problem, data, () => checkpoint("simulating the policy", Math.min(1, done++ / years)));
  const played = await share(run, "play", data, batches, here);
  return { years: played.flatMap((batch) => batch.years), work: played.reduce((sum, { work }) => sum + work, 0) };
}

type Read = (year: Played["years"][number]) => number;

export function figuresOf({ years, work }: Played, read: Read = ({ gain }) => gain): Figures {
  const count = years.length;
  const mean = years.reduce((sum, year) => sum + read(year), 0) / count;
  const squares = years.reduce((sum, year) => sum + (read(year) - mean) ** 2, 0);
  const constraints = years[0].held.map((_, index) => {
    const probability = years.filter(({ held }) => held[index]).length / count;
    // With no miss among the years, the error is that of half a miss.
    return { probability, standardError: Math.sqrt(Math.max(probability * (1 - probability), 0.5 / count) / count) };
  });
  // A figure from drawn years is never said to be exact.
  const standardError = Math.max(Math.sqrt(squares / Math.max(1, count - 1) / count), 1e-12 * Math.abs(mean));
  return { objective: mean, standardError, expectedGain: mean, constraints, scenarios: count, work };
}

/** Follows a small scenario tree whole. */
export async function exactly({ problem, checkpoint }: Run, data: SddpData): Promise<Figures> {
  const { policy, work, stateOf } = openPolicy(problem, data);
  const visited = new Map<unknown, Point>();
  const decide: typeof policy.decide = (memory, situation) => {
    visited.set(situation.storage, { step: situation.step, storage: stateOf(situation.storage, memory) });
    return policy.decide(memory, situation);
  };
  const measured = await measure({ ...policy, decide }, { budget: Infinity, checkpoint });
  const nested = problem.risk && (await nestedValue(policy, problem.risk.tails, Infinity, checkpoint));
  return {
    ...measured,
    objective: nested ?? measured.objective,
    work: work(),
    visited: [...visited.values()].reverse(),
  };
}

/** The mean of a figure over drawn years. Each round adds half as many again. */
async function meanOf(
  run: Run,
  data: SddpData,
  kind: Batch["kind"],
  use: Use,
  effort: Effort,
  read?: Read,
): Promise<Figures> {
  const from = kind === "plain" ? SERIES.sacrifice : SERIES.gain;
  const played = await play(run, data, kind, use, effort.years, from);
  for (let round = 1; ; round++) {
    const figures = figuresOf(played, read);
    if (
      !effort.rough?.(figures.objective, figures.standardError) ||
      played.work >= (effort.work ?? 0) ||
      played.years.length >= MOST_YEARS[kind]
    )
      return figures;
    const more = await play(run, data, kind, use, Math.ceil(played.years.length / 2), from + round);
    played.years = played.years.concat(more.years);
    played.work += more.work;
  }
}

/** A policy's objective on the true step: exact where the tree is small, and else from drawn years less their luck. */
export function objectiveOf(run: Run, data: SddpData, use: Use, effort: Effort): Promise<Figures> {
  return isSmallTree(run.problem)
    ? exactly(run, data)
    : meanOf(run, data, run.problem.risk ? "feared" : "steady", use, effort);
}

/** On fresh years, with the expected gain beside a risk measure. */
export async function lastFigures(run: Run, data: SddpData, effort: Effort): Promise<Omit<Figures, "constraints">> {
  if (isSmallTree(run.problem)) return exactly(run, data);
  if (run.problem.risk) {
    const { objective } = await meanOf(run, data, "steady", "fresh", effort);
    return { ...(await objectiveOf(run, data, "fresh", effort)), expectedGain: objective };
  }
  // What is given up for levels differs widely between years, and is cheap to count, so it gets many years of its own.
  const whole = await meanOf(run, data, "steady", "fresh", effort, ({ gain, sacrifice }) => gain + sacrifice);
  if (!data.free) return whole;
  const rough: Effort["rough"] = (mean, error) => effort.rough?.(whole.objective - mean, error) ?? false;
  const years = effort.rough ? SACRIFICE_YEARS : effort.years;
  const given = await meanOf(run, data, "plain", "fresh", { ...effort, years, rough }, ({ sacrifice }) => sacrifice);
  const objective = whole.objective - given.objective;
  return {
    ...whole,
    objective,
    expectedGain: objective,
    standardError: Math.hypot(whole.standardError, given.standardError),
  };
}
