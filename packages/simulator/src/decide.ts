import {
  createRiver,
  formatPercent,
  HeadraceError,
  type Policy,
  type Problem,
  type Situation,
  type StepRecord,
} from "@headrace/core";
import { type PastStep, recall } from "./recall";

export interface DecisionOptions {
  /** The steps just before this one, oldest first. Only those that the policy still remembers are needed. */
  past?: readonly PastStep[];
  /** For a lottery: the index of the member drawn for this year. */
  member?: number;
}

/** One possible release of one dam, the other dams doing as advised. */
export interface Choice {
  release: number;
  spill: number;
  /** At the end of the step. */
  storage: number;
  /** Of the whole valley, in this step. */
  gain: number;
  /** By how much the policy's outlook falls short of the advised release's, in the policy's unit. */
  loss?: number;
  /** The constraints whose level this release misses at the end of the step. */
  misses: string[];
}

export interface DamDecision extends Choice {
  name: string;
  arrivals: number;
  /** What keeps the release from being larger, other than its worth. */
  limit?: "turbines" | "water";
  /** No release, a grid step less, a grid step more, and the most possible. */
  alternatives: Choice[];
}

export interface Decision {
  step: number;
  unit: "gain" | "probability";
  dams: DamDecision[];
}

function refuse(message: string): never {
  throw new HeadraceError("invalid", message);
}

function checkStep({ dams }: Problem, step: number, { storage, inflow, release, price }: PastStep): void {
  for (const [what, values] of Object.entries({ storage, inflow, release })) {
    if (values && (values.length !== dams.length || !values.every(Number.isFinite))) {
      refuse(`The ${what} of step ${step} needs one number for each dam: ${dams.map(({ name }) => name).join(", ")}.`);
    }
  }
  if (price !== undefined && !Number.isFinite(price)) refuse(`The price of step ${step} is not a number.`);
  dams.forEach(({ name, storage: bounds }, dam) => {
    const [least, most] = [Math.min(...bounds.min), Math.max(...bounds.max)];
    if (storage[dam] < least - 1e-9 || storage[dam] > most + 1e-9) {
      refuse(
        `The storage of "${name}" in step ${step} is ${storage[dam]} hm3. It must be from ${least} to ${most} hm3.`,
      );
    }
  });
}

function check({ problem, lottery }: Policy, situation: Situation, { past = [], member }: DecisionOptions): void {
  const { step } = situation;
  if (!Number.isInteger(step) || step < 0 || step >= problem.steps) {
    refuse(`There is no step ${step}. Steps run from 0 to ${problem.steps - 1}.`);
  }
  if (past.length > step) refuse(`${past.length} earlier steps are given, but only ${step} come before step ${step}.`);
  for (const [index, each] of [...past, situation].entries()) checkStep(problem, step - past.length + index, each);
  if (lottery && lottery[member ?? -1] === undefined) {
    const chances = lottery.map((weight, index) => `${index} with ${formatPercent(weight)}`).join(", ");
    refuse(`This policy is a lottery. Draw its member once a year (${chances}), and give it as --member.`);
  }
}

/** The releases that a policy advises, and what other releases would lose. */
export function decide(policy: Policy, situation: Situation, options: DecisionOptions = {}): Decision {
  check(policy, situation, options);
  const { problem } = policy;
  const { step } = situation;
  const river = createRiver(problem);
  const memory = recall(policy, situation, options.past ?? [], policy.lottery ? (options.member ?? 0) : 0);
  const advised = river.advance(situation, policy.decide(memory, situation));
  const releases = advised.dams.map(({ release }) => release);
  const outlook = policy.outlook?.(memory, advised);

  function choiceOf(record: StepRecord, dam: number): Choice {
    const { release, spill, storage } = record.dams[dam];
    const misses = problem.constraints
      .filter((each) => each.dam === dam && (each.automaton.miss?.(each.automaton.initial, record.dams[dam]) ?? 0) > 0)
      .map(({ name }) => name);
    const loss = outlook === undefined ? undefined : outlook - (policy.outlook?.(memory, record) ?? 0);
    return { release, spill, storage, gain: record.gain, loss, misses };
  }

  const dams = problem.dams.map(({ name, release: { max } }, dam): DamDecision => {
    const advice = releases[dam];
    const others = [0, advice - problem.grid, advice + problem.grid, max[step]].map((release) =>
      choiceOf(river.advance(situation, releases.with(dam, release)), dam),
    );
    const most = others[others.length - 1].release;
    return {
      name,
      arrivals: advised.dams[dam].arrivals,
      ...choiceOf(advised, dam),
      limit: advice < most ? undefined : most < max[step] ? "water" : "turbines",
      alternatives: others.filter(({ release }, index) => release !== advice && release !== others[index - 1]?.release),
    };
  });
  return { step, unit: policy.unit ?? "gain", dams };
}
