// A policy's nested risk measure on true volumes. With R the measure of one step's outcomes,
//
//   N[t](state) = R(gain + N[t + 1](next state)),     N[T] = the final value.
//
// No sample of years can estimate it, so every outcome is followed, and years that meet are merged.
import {
  type Checkpoint,
  createReferee,
  createRiver,
  knownRegime,
  outcomesAfter,
  type Policy,
  riskWeights,
  type Tail,
  volumesAfter,
} from "@headrace/core";

interface State {
  storage: readonly number[];
  /** That of the step before. */
  regime: number;
  memory: unknown;
  /** Of the rules that have a cost. */
  states: readonly unknown[];
  /** `next` is an index among the states of the next instant. */
  branches: { chance: number; gain: number; next: number }[];
}

function riskOf(chances: readonly number[], values: readonly number[], tails: readonly Tail[]): number {
  return riskWeights(chances, values, tails).reduce((sum, weight, outcome) => sum + weight * values[outcome], 0);
}

/** Undefined if that would take more than `budget` decisions. */
export async function nestedValue(
  policy: Policy,
  tails: readonly Tail[],
  budget: number,
  checkpoint: Checkpoint,
): Promise<number | undefined> {
  const { problem } = policy;
  const river = createRiver(problem);
  const referee = createReferee({ ...problem, constraints: problem.constraints.filter(({ cost }) => cost) });
  const regimes = problem.regimes?.initial ?? [1];
  const initial = problem.dams.map(({ storage }) => storage.initial);
  const starts = [...regimes.keys()].filter((regime) => regimes[regime] > 0);
  const instants: State[][] = [
    starts.map((regime) => ({
      storage: initial,
      regime,
      memory: policy.start(0, 0),
      states: referee.start,
      branches: [],
    })),
  ];
  for (let step = 0, left = budget; step < problem.steps; step++) {
    const outcomes = regimes.map((_, previous) =>
      outcomesAfter(problem, step, previous).flatMap(({ regime = 0, inflows, prices }) =>
        inflows.flatMap(({ volumes, weight }) =>
          prices.map(({ price, weight: share }) => ({ volumes, regime, price, chance: weight * share })),
        ),
      ),
    );
    left -= instants[step].reduce((sum, { regime }) => sum + outcomes[regime].length, 0);
    if (left < 0) return undefined;
    const [reached, indices] = [[] as State[], new Map<string, number>()];
    for (const { storage, regime: previous, memory, states, branches } of instants[step]) {
      await checkpoint("evaluating the risk measure", step / problem.steps);
      for (const { volumes, regime, price, chance } of outcomes[previous]) {
        const situation = { step, storage, inflow: volumes, price, regime: knownRegime(problem, previous, regime) };
        const record = river.advance(situation, policy.decide(memory, situation));
        const state = {
          storage: volumesAfter(record),
          regime,
          memory: policy.remember(memory, record),
          states: referee.next(states, record),
        };
        const key = JSON.stringify(state);
        const next = indices.get(key) ?? reached.push({ ...state, branches: [] }) - 1;
        indices.set(key, next);
        branches.push({ chance, gain: referee.charge(states, record).gain, next });
      }
    }
    instants.push(reached);
  }

  const values = instants.slice(0, -1).reduceRight(
    (later, states) =>
      states.map(({ branches }) =>
        riskOf(
          branches.map(({ chance }) => chance),
          branches.map(({ gain, next }) => gain + later[next]),
          tails,
        ),
      ),
    instants[problem.steps].map(({ storage }) => river.finalValue(storage)),
  );
  return starts.reduce((sum, regime, index) => sum + regimes[regime] * values[index], 0);
}
