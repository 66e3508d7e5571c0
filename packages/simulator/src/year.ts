import { createReferee, createRiver, HeadraceError, type Policy, type StepRecord } from "@headrace/core";
import { picker, type Scenario } from "./scenarios";

/** One simulated year, on true volumes. */
export interface Year {
  steps: StepRecord[];
  /** With an endless horizon, what all later years are worth. */
  finalValue: number;
  /** Of the steps, plus the final value. */
  gain: number;
  /** The part of `gain` that the criterion counts, or the policy's own score. */
  counted: number;
  /** By constraint. */
  held: boolean[];
}

/** What the years after this one are worth at its start, by the policy's own tables. */
export const laterYears = ({ problem, worth }: Policy, storage: readonly number[], regime?: number): number =>
  worth?.(problem.steps, storage, regime) ?? 0;

/** `constraints` are those that the years are judged by. */
export function yearPlayer(policy: Policy, constraints = policy.problem.constraints): (scenario: Scenario) => Year {
  const { problem } = policy;
  const river = createRiver(problem);
  const referee = createReferee({ ...problem, constraints });
  const pickMember = picker(policy.lottery ?? [1]);
  const initial = problem.dams.map((dam) => dam.storage.initial);
  const gains = new Float64Array(problem.steps + 1);
  return ({ inflows, prices, regimes, lastRegime, draw }) => {
    let memory = policy.start(0, pickMember(draw));
    let states = referee.start;
    let gain = 0;
    const storage = initial.slice();
    const steps = new Array<StepRecord>(problem.steps);
    for (let step = 0; step < problem.steps; step++) {
      const situation = { step, storage, inflow: inflows[step], price: prices[step], regime: regimes?.[step] };
      const record = river.advance(situation, policy.decide(memory, situation));
      memory = policy.remember(memory, record);
      states = referee.next(states, record);
      for (let dam = 0; dam < storage.length; dam++) storage[dam] = record.dams[dam].storage;
      steps[step] = record;
      gains[step] = record.gain;
      gain += record.gain;
    }
    const finalValue = problem.endless ? laterYears(policy, storage, lastRegime) : river.finalValue(storage);
    gains[problem.steps] = finalValue;
    if (!Number.isFinite(gain + finalValue)) {
      throw new HeadraceError(
        "plugin",
        "A year's gain is not a finite number. Check that the policy gives one release for each dam.",
      );
    }
    const held = states as boolean[];
    return {
      steps,
      finalValue,
      gain: gain + finalValue,
      counted: policy.score?.(gain + finalValue, held) ?? referee.counted(gains, held),
      held,
    };
  };
}
