import { createRiver, outcomesAfter, type Policy, type Problem, type Situation, type StepRecord } from "@headrace/core";
import { dated } from "./dates";
import { depthUnderMinimum } from "./minimum-storage";
import type { PastStep } from "./past";
import { recall } from "./recall";
import { resolutionOf } from "./resolution";
import { type Question, situationOf } from "./situation";

/** In hm3. The river rounds its volumes, so a release at a limit may be this far under it. */
const ROUNDING = 1e-8;

export interface DecisionOptions {
  /** The steps just before this one, oldest first. Only those that the policy still remembers are needed. */
  past?: readonly PastStep[];
  /** For a lottery: the index of the member drawn for this year. */
  member?: number;
}

/** One possible release of one dam, the other dams doing as advised. Money is that of the step, with no discount. */
export interface Choice {
  release: number;
  spill: number;
  /** At the end of the step, but without an inflow that is not given. */
  storage: number;
  /** Of the whole valley, in this step. */
  gain: number;
  /** By how much the policy's outlook falls short of the advised release's, in the policy's unit. */
  loss?: number;
  /** The constraints whose level this release misses at the end of the step, or may miss if the inflow is not given. */
  misses: string[];
}

export interface DamDecision extends Choice {
  name: string;
  arrivals: number;
  /** What keeps the release from being larger, other than its worth. */
  limit?: "turbines" | "water";
  /** The minimum release, if that is what keeps the release from being smaller. */
  minimum?: number;
  /** The part of the minimum release that is not there, if any. */
  shortage?: number;
  /** The hm3 by which the step ends under its `storage.min`, if any. With no inflow given, the most that it may. */
  underMinimum?: number;
  /** Only for a dam that has any. */
  evaporation?: number;
  /** No release, a grid step less, a grid step more, and the most possible. */
  alternatives: Choice[];
}

export interface Decision {
  step: number;
  /** Of the start of the step. */
  date?: string;
  /** The name of the regime that the decision rests on. */
  regime?: string;
  unit: "gain" | "probability";
  dams: DamDecision[];
}

/** The inflows that may still come, in a step whose releases are made before them. */
function prospects(problem: Problem, { step, regime }: Situation): (readonly number[])[] {
  const blocks = problem.regimes?.limits
    ? outcomesAfter(problem, step, regime)
    : problem.outcomes[step].filter((block) => (block.regime ?? 0) === (regime ?? 0));
  return blocks.flatMap(({ inflows }) => inflows.map(({ volumes }) => volumes));
}

/** The releases that a policy advises, and what other releases would lose. */
export function decide(policy: Policy, question: Question, { past = [], member }: DecisionOptions = {}): Decision {
  const situation = situationOf(policy, question, past, member);
  const { problem } = policy;
  const { step, regime } = situation;
  const river = createRiver(problem);
  const memory = recall(policy, situation, past, policy.lottery ? (member ?? 0) : 0);
  const advised = river.advance(situation, policy.decide(memory, situation));
  const releases = advised.dams.map(({ release }) => release);
  const discount = problem.discounts?.[step] ?? 1;
  const possible = question.inflow ? [question.inflow] : prospects(problem, situation);
  const outlookOf = (record: StepRecord): number =>
    (policy.outlook?.(memory, record) ?? 0) / (policy.unit === "probability" ? 1 : discount);
  const outlook = policy.outlook && outlookOf(advised);

  const endings = possible.map((inflow) => river.advance({ ...situation, inflow }, releases));

  function choiceOf(chosen: readonly number[], dam: number): Choice {
    const record = river.advance(situation, chosen);
    const { release, spill, storage } = record.dams[dam];
    const judged = possible.map((inflow) => river.advance({ ...situation, inflow }, chosen).dams[dam]);
    const misses = problem.constraints
      .filter(({ dam: watched }) => watched === dam)
      .filter(({ automaton }) => judged.some((seen) => (automaton.miss?.(automaton.initial, seen) ?? 0) > 0))
      .map(({ name }) => name);
    const loss = outlook === undefined ? undefined : outlook - outlookOf(record);
    return { release, spill, storage, gain: record.gain / discount, loss, misses };
  }

  const dams = problem.dams.map(({ name, release: { min, max }, evaporation: evaporates }, dam): DamDecision => {
    const { release: advice, arrivals, shortage, evaporation } = advised.dams[dam];
    const others = [0, advice - resolutionOf(policy, dam), advice + resolutionOf(policy, dam), max[step]].map(
      (release) => choiceOf(releases.with(dam, release), dam),
    );
    const depths = endings.map((ending) => depthUnderMinimum(problem.dams[dam], step, ending.dams[dam].storage));
    const [least, most] = [others[0].release, others[others.length - 1].release];
    return {
      name,
      arrivals,
      ...choiceOf(releases, dam),
      limit: advice < most ? undefined : most < max[step] - ROUNDING ? "water" : "turbines",
      minimum: min[step] > 0 && advice <= least ? min[step] : undefined,
      shortage: shortage || undefined,
      underMinimum: Math.max(0, ...depths) || undefined,
      evaporation: evaporates && evaporation,
      alternatives: others.filter(({ release }, index) => release !== advice && release !== others[index - 1]?.release),
    };
  });
  return {
    step,
    ...dated(problem, step),
    regime: problem.regimes?.names[regime ?? 0],
    unit: policy.unit ?? "gain",
    dams,
  };
}
