// Evaluates any policy exactly, on true volumes, by following every outcome and merging the years that meet.
import {
  type Checkpoint,
  createReferee,
  createRiver,
  isRatio,
  knownRegime,
  outcomesAfter,
  type Policy,
  volumesAfter,
} from "@headrace/core";
import type { Measurement } from "./measurement";
import { laterYears } from "./year";

/** Years that have come to the same storages, memory and automaton states. */
interface Bundle {
  storage: readonly number[];
  /** That of the step before. */
  regime: number;
  memory: unknown;
  states: readonly unknown[];
  /** The gains so far as text, where the criterion scores them. */
  earned: string;
  mass: number;
  /** Each step's gain times the mass. Kept apart, as the criterion may count each differently. */
  gains: Float64Array;
}

const alike = (a: unknown, b: unknown, texts: WeakMap<object, string>): boolean => {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  for (const value of [a, b]) if (!texts.has(value)) texts.set(value, JSON.stringify(value));
  return texts.get(a) === texts.get(b);
};

/** Bundles in one bucket are searched one by one, so a crowded bucket counts against the budget. */
class Bundles {
  readonly all: Bundle[] = [];
  searched = 0;
  private readonly buckets = new Map<number, Bundle[]>();
  private readonly texts = new WeakMap<object, string>();

  constructor(private readonly steps: number) {}

  at(storage: readonly number[], regime: number, memory: unknown, states: readonly unknown[], earned = ""): Bundle {
    const hash = storage.reduce((sum, volume) => sum * Math.PI + volume, regime);
    const bucket = this.buckets.get(hash) ?? [];
    for (const bundle of bucket) {
      this.searched++;
      const same =
        bundle.regime === regime &&
        bundle.earned === earned &&
        bundle.storage.every((volume, dam) => volume === storage[dam]);
      if (same && alike(bundle.memory, memory, this.texts) && alike(bundle.states, states, this.texts)) return bundle;
    }
    const bundle = { storage, regime, memory, states, earned, mass: 0, gains: new Float64Array(this.steps + 1) };
    if (bucket.push(bundle) === 1) this.buckets.set(hash, bucket);
    this.all.push(bundle);
    return bundle;
  }
}

/** Undefined if that would take more than about `budget` decisions. */
export async function enumerate(
  policy: Policy,
  budget: number,
  checkpoint: Checkpoint,
): Promise<Measurement | undefined> {
  const { problem } = policy;
  const river = createRiver(problem);
  const referee = createReferee(problem);
  const scored = problem.criterion.score !== undefined;
  const initial = problem.dams.map((dam) => dam.storage.initial);
  let bundles = new Bundles(problem.steps);
  const regimes = problem.regimes?.initial ?? [1];
  for (const [member, weight] of (policy.lottery ?? [1]).entries()) {
    for (const [regime, chance] of regimes.entries()) {
      if (chance > 0) bundles.at(initial, regime, policy.start(0, member), referee.start).mass += weight * chance;
    }
  }

  let left = budget;
  let growth = 1;
  for (let step = 0; step < problem.steps; step++) {
    const outcomes = regimes.map((_, previous) =>
      outcomesAfter(problem, step, previous).flatMap(({ regime = 0, inflows, prices }) =>
        inflows.flatMap((inflow) =>
          prices.map(({ price, weight }) => ({ ...inflow, regime, price, weight: inflow.weight * weight })),
        ),
      ),
    );
    const decisions = bundles.all.reduce((sum, { regime }) => sum + outcomes[regime].length, 0);
    // The years go on branching for a few steps at about the rate that they just did.
    const ahead = Math.min(3, problem.steps - step);
    if (decisions * (ahead > 1 ? (ahead - 1) * growth + 1 : 1) > left) return undefined;
    const next = new Bundles(problem.steps);
    for (const { storage, regime: previous, memory, states, earned, mass, gains } of bundles.all) {
      await checkpoint("evaluating the policy", step / problem.steps);
      for (const { volumes, regime, price, weight } of outcomes[previous]) {
        const situation = { step, storage, inflow: volumes, price, regime: knownRegime(problem, previous, regime) };
        const record = river.advance(situation, policy.decide(memory, situation));
        const reached = volumesAfter(record);
        // A score is not linear, so only years with the same gains are alike to it.
        const past = scored ? `${earned} ${record.gain}` : "";
        const bundle = next.at(reached, regime, policy.remember(memory, record), referee.next(states, record), past);
        bundle.mass += weight * mass;
        for (let earlier = 0; earlier < step; earlier++) bundle.gains[earlier] += weight * gains[earlier];
        bundle.gains[step] += weight * mass * record.gain;
      }
      if (next.searched / 10 > left) return undefined;
    }
    left -= decisions + next.searched / 10;
    growth = next.all.length / bundles.all.length;
    bundles = next;
  }

  const probabilities = problem.constraints.map(() => 0);
  let [expectedGain, counted, base] = [0, 0, 0];
  for (const { storage, regime, states, mass, gains } of bundles.all) {
    const held = states as boolean[];
    gains[problem.steps] = mass * (problem.endless ? laterYears(policy, storage, regime) : river.finalValue(storage));
    expectedGain += gains.reduce((sum, gain) => sum + gain, 0);
    const weight = referee.weight(held);
    const sum = referee.counted(gains, held);
    counted += weight * (scored ? mass * referee.score(sum / mass, held) : sum);
    base += weight * mass;
    held.forEach((holds, index) => {
      if (holds) probabilities[index] += mass;
    });
  }
  return {
    objective: isRatio(problem.criterion) && base > 0 ? counted / base : counted,
    standardError: 0,
    expectedGain,
    constraints: probabilities.map((probability) => ({ probability: Math.min(1, probability), standardError: 0 })),
    scenarios: 0,
  };
}
