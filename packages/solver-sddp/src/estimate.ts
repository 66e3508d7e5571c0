import { type Checkpoint, createReferee, createRiver, type Policy } from "@headrace/core";
import { type Measurement, measure, type Random } from "@headrace/simulator";
import { drawer, pick } from "./draw";
import { greedyPolicy } from "./policy";
import { surveyOf } from "./survey";
import type { Trainer } from "./train";

/** A scenario tree with up to this many nodes is followed whole. */
export const MOST_NODES = 12_000;

const GAP_ERRORS = 15;

export interface Effort {
  years: number;
  /** Goes on, to at most `most` years, until the gain's standard error is under this share of it, or small beside its gap to `bound`. */
  precision?: number;
  bound?: number;
  most?: number;
}

async function sampled(
  { problem, cuts, luck }: Trainer,
  policy: Policy,
  { years, precision = Infinity, bound = -Infinity, most = years }: Effort,
  random: Random,
  checkpoint: Checkpoint,
): Promise<Measurement> {
  const [river, referee, draw] = [createRiver(problem), createReferee(problem), drawer(problem)];
  const initial = problem.dams.map(({ storage }) => storage.initial);
  const chances = problem.regimes?.initial ?? [1];
  const openings = chances.map((_, regime) => cuts[0][regime].at(initial));
  const opening = chances.reduce((sum, chance, regime) => sum + chance * openings[regime], 0);
  const held = problem.constraints.map(() => 0);
  let [count, mean, squares] = [0, 0, 0];
  const error = (): number => Math.sqrt(squares / Math.max(1, count - 1) / count);
  while (
    count < years ||
    (count < most && (count % 50 > 0 || error() > Math.max(precision * Math.abs(mean), (bound - mean) / GAP_ERRORS)))
  ) {
    await checkpoint("simulating the policy", Math.min(1, count / years));
    let regime = pick(chances, random());
    let [storage, states, gain]: [readonly number[], readonly unknown[], number] = [
      initial,
      referee.start,
      opening - openings[regime],
    ];
    for (let step = 0; step < problem.steps; step++) {
      const outcome = draw(step, regime, random);
      const situation = { step, storage, inflow: outcome.inflow, price: outcome.price, regime: outcome.regime };
      const record = river.advance(situation, policy.decide(0, situation));
      gain += record.gain - luck.of(step, regime, storage, outcome);
      [regime, storage, states] = [outcome.regime, record.dams.map((dam) => dam.storage), referee.next(states, record)];
    }
    gain += river.finalValue(storage);
    const surprise = gain - mean;
    mean += surprise / ++count;
    squares += surprise * (gain - mean);
    for (const index of held.keys()) held[index] += Number(states[index]);
  }
  // With no miss among the years, the error is that of half a miss.
  const errorOf = (share: number): number => Math.sqrt(Math.max(share * (1 - share), 0.5 / count) / count);
  return {
    objective: mean,
    standardError: error(),
    expectedGain: mean,
    constraints: held.map((times) => ({ probability: times / count, standardError: errorOf(times / count) })),
    scenarios: count,
  };
}

/** What the policy of a trainer's cuts achieves on the true step: exactly where the tree is small, and else on drawn years. */
export async function estimate(
  trainer: Trainer,
  effort: Effort,
  random: Random,
  checkpoint: Checkpoint,
): Promise<Measurement> {
  const { problem, cuts, steering, tolerance } = trainer;
  const policy = greedyPolicy(problem, cuts, steering, tolerance);
  try {
    if (surveyOf(problem).nodes <= MOST_NODES) return await measure(policy, { budget: Infinity, checkpoint });
    return await sampled(trainer, policy, effort, random, checkpoint);
  } finally {
    policy.close();
  }
}
