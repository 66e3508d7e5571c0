// Drawn years of a policy, on the true step. A year's luck is, in each step, what the programme makes of the outcome that
// came less its mean over all that could have come. That has mean 0 however rough the cuts are, so taking it off the gain
// leaves the mean as it is, and removes almost all of the spread. It costs a programme for every outcome.
import { type Checkpoint, createReferee, createRiver, type Problem, riskWeights, volumesAfter } from "@headrace/core";
import type { Random } from "@headrace/simulator";
import { initialStorage, openingChances, pick, randomOf, waysOf } from "./outcomes";
import { type Inside, openPolicy, type SddpData } from "./policy";

/** What a step of a year costs apart from its programmes, in their measure of work, for each dam. */
const STEP_WORK = 200;

export interface Batch {
  seed: number;
  stream: number;
  years: number;
  /** The years are for tuning the policy, so they give their temptation and no sacrifice. */
  tuning: boolean;
  /**
   * "plain" gives each year's gain. "steady" takes the luck off. "feared" also draws the outcomes by
   * the weights that the risk measure gives them, so that the mean gain is that measure.
   */
  kind: "plain" | "steady" | "feared";
}

export interface Played {
  /** `sacrifice` is what the decisions gave up for the levels, by the plan without charges. */
  years: { gain: number; held: boolean[]; temptation: number; sacrifice: number }[];
  work: number;
}

function yearPlayer(problem: Problem, inside: Inside, kind: Batch["kind"], random: Random, charged: boolean) {
  const { policy, uncharged } = inside;
  const [river, referee, ways] = [createRiver(problem), createReferee(problem), waysOf(problem)];

  /** Draws an outcome, and gives its luck. */
  function draw(step: number, previous: number, storage: readonly number[]): [index: number, luck: number] {
    const { outcomes, chances } = ways[step];
    let weights = chances[previous];
    if (kind === "plain" || outcomes.length === 1) return [pick(weights, random()), 0];
    const values = outcomes.map((outcome, index) =>
      weights[index] > 0 ? uncharged.solve({ step, storage, ...outcome }).value : 0,
    );
    if (kind === "feared" && problem.risk) weights = riskWeights(weights, values, problem.risk.tails);
    const index = pick(weights, random());
    return [index, values.reduce((luck, value, each) => luck - weights[each] * value, values[index])];
  }

  return async (breathe?: () => ReturnType<Checkpoint>): Promise<Played["years"][number]> => {
    let storage = initialStorage(problem);
    let regime = pick(openingChances(problem), random());
    let states = referee.start;
    let gain = kind === "plain" ? 0 : uncharged.worth(0, storage) - uncharged.worth(0, storage, regime);
    let sacrifice = 0;
    for (;;) {
      await breathe?.();
      for (let step = 0; step < problem.steps; step++) {
        const [index, luck] = draw(step, regime, storage);
        const situation = { step, storage, ...ways[step].outcomes[index] };
        const record = river.advance(situation, policy.decide(0, situation));
        gain += record.gain - luck;
        [regime, storage, states] = [situation.regime, volumesAfter(record), referee.next(states, record)];
        if (charged)
          sacrifice += uncharged.solve(situation).value - record.gain - uncharged.worth(step + 1, storage, regime);
      }
      gain += uncharged.worth(problem.steps, storage, regime);
      // An endless year is followed by another with the chance of its discount. Whether it is, is luck too.
      if (!problem.endless || random() >= (problem.discounts?.[problem.steps] ?? 0)) break;
      gain -= uncharged.worth(0, storage, regime);
    }
    return { gain, held: states as boolean[], temptation: inside.temptation(), sacrifice };
  };
}

/** `breathe` is awaited between years, on the thread that shows progress. */
export function batchPlayer(
  problem: Problem,
  data: SddpData,
  breathe?: () => ReturnType<Checkpoint>,
): (batch: Batch) => Promise<Played> {
  return async ({ seed, stream, years, kind, tuning }) => {
    const inside = openPolicy(problem, data, tuning && kind === "plain");
    await inside.policy.prepare?.();
    const play = yearPlayer(problem, inside, kind, randomOf(seed, stream), data.free !== undefined && !tuning);
    const played: Played["years"] = [];
    while (played.length < years) played.push(await play(breathe));
    return { years: played, work: inside.work() + STEP_WORK * years * problem.steps * problem.dams.length };
  };
}
