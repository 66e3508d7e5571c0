import {
  createReferee,
  createRiver,
  HeadraceError,
  hasFeature,
  type Policy,
  type Problem,
  type StepRecord,
  volumesAfter,
} from "@headrace/core";
import { picker, type Scenario } from "./scenarios";

/** One simulated year, on true volumes. */
export interface Year {
  steps: StepRecord[];
  /** With an endless horizon, what all later years are worth. */
  finalValue: number;
  /** Of the steps, plus the final value. */
  gain: number;
  /** What the criterion makes of the year, or the policy's own score. */
  counted: number;
  /** How much the year weighs in the criterion's mean, if that is not 1. */
  weighs?: number;
  /** By constraint. */
  held: boolean[];
}

/** All that the rest of a year depends on. */
export interface State {
  /** With any water under way. */
  storage: readonly number[];
  memory: unknown;
  states: readonly unknown[];
}

/** A year in its parts. */
export interface Rules {
  /** By member of the lottery. */
  starts: State[];
  pickMember(draw: number): number;
  play(from: State, step: number, scenario: Scenario): { record: StepRecord; next: State };
  finalValue(last: State, scenario: Scenario): number;
  /** `gains` has one entry a step, and room for the final value. */
  close(last: State, steps: StepRecord[], gains: Float64Array, finalValue: number): Year;
}

/** The MWh that a valley delivers in a step, less what its pumps use. */
export function energyOf({ dams, links }: StepRecord): number {
  let energy = 0;
  for (const dam of dams) energy += dam.energy;
  if (links) for (const link of links) energy += link.energy;
  return energy;
}

/** What the years after this one are worth at its start, by the policy's own tables. */
export const laterYears = ({ problem, worth }: Policy, storage: readonly number[], regime?: number): number =>
  worth?.(problem.steps, storage, regime) ?? 0;

/** The same problem from other storages, on which the constraints that list instant 0 are then judged. */
export const startingFrom = (problem: Problem, storages: readonly number[]): Problem => ({
  ...problem,
  dams: problem.dams.map((dam, index) => ({ ...dam, storage: { ...dam.storage, initial: storages[index] } })),
});

/** `constraints` are those that the years are judged by. */
export function rulesOf(policy: Policy, constraints = policy.problem.constraints): Rules {
  const { problem, lottery = [1] } = policy;
  const river = createRiver(problem);
  const referee = createReferee({ ...problem, constraints });
  const atStake = hasFeature({ ...problem, constraints }, "gain-at-stake");
  const initial = problem.dams.map((dam) => dam.storage.initial);
  return {
    starts: lottery.map((_, member) => ({ storage: initial, memory: policy.start(0, member), states: referee.start })),
    pickMember: picker(lottery),
    play(from, step, { inflows, prices, regimes }) {
      const situation = {
        step,
        storage: from.storage,
        inflow: inflows[step],
        price: prices[step],
        regime: regimes?.[step],
      };
      const record = referee.charge(from.states, river.advance(situation, policy.decide(from.memory, situation)));
      const storage = volumesAfter(record);
      return {
        record,
        next: { storage, memory: policy.remember(from.memory, record), states: referee.next(from.states, record) },
      };
    },
    finalValue: ({ storage }, { lastRegime }) =>
      problem.endless ? laterYears(policy, storage, lastRegime) : river.finalValue(storage),
    close({ states }, steps, gains, finalValue) {
      gains[problem.steps] = finalValue;
      let gain = 0;
      for (let step = 0; step < gains.length; step++) gain += gains[step];
      if (!Number.isFinite(gain)) {
        throw new HeadraceError(
          "plugin",
          "A year's gain is not a finite number. Check that the policy gives one release for each dam.",
        );
      }
      const held = states as boolean[];
      return {
        steps,
        finalValue,
        gain,
        counted: policy.score?.(gain, held) ?? (atStake ? referee.score(referee.counted(gains, held), held) : gain),
        weighs: atStake ? referee.weight(held) : undefined,
        held,
      };
    },
  };
}

/** A year starts from the study's storages, unless it is given others. */
export function yearPlayer(
  policy: Policy,
  constraints = policy.problem.constraints,
): (scenario: Scenario, storage?: readonly number[]) => Year {
  const { starts, pickMember, play, finalValue, close } = rulesOf(policy, constraints);
  const gains = new Float64Array(policy.problem.steps + 1);
  return (scenario, storage) => {
    let state = starts[pickMember(scenario.draw)];
    if (storage) {
      const { start } = createReferee({ ...startingFrom(policy.problem, storage), constraints });
      state = { ...state, storage, states: start };
    }
    const steps = new Array<StepRecord>(gains.length - 1);
    for (let step = 0; step < steps.length; step++) {
      const { record, next } = play(state, step, scenario);
      state = next;
      steps[step] = record;
      gains[step] = record.gain;
    }
    return close(state, steps, gains, finalValue(state, scenario));
  };
}
