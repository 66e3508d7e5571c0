import { createRiver, metresAt, type Orders, type Policy, type Step, type StepRecord } from "@headrace/core";
import { dated } from "./dates";
import { depthUnderMinimum } from "./minimum-storage";
import { ordersOf, reordered } from "./orders";
import type { PastStep } from "./past";
import { prospectsOf } from "./prospects";
import { recall } from "./recall";
import { resolutionOf } from "./resolution";
import { type Question, situationOf } from "./situation";
import { standingOf } from "./standing";
import { type Arrival, arrivalsOf, followWater } from "./under-way";

/** In hm3. The river rounds its volumes, so a release at a limit may be this far under it. */
const ROUNDING = 1e-8;

export interface DecisionOptions {
  /** The steps just before this one, oldest first. Only those that the policy remembers, or whose water is under way, are needed. */
  past?: readonly PastStep[];
  /** For a lottery: the index of the member drawn for this year. */
  member?: number;
}

/**
 * One possible release of one dam, with all other orders as advised. Money is that of the step, with no discount. Under
 * `decide: target` with no inflow given, all but `release` are means over the inflows that may come.
 */
export interface Choice {
  release: number;
  /** Under `decide: target`, where `release` is the target: what is left of it once it is cut to the water. */
  released?: number;
  spill: number;
  /** At the end of the step, but without an inflow that is not given. */
  storage: number;
  /** `storage` as a height, where the dam's `elevation` covers it. */
  metres?: number;
  /** Of this dam, in MWh. */
  energy: number;
  /** Of the whole valley, in this step, less what missed rules cost. */
  gain: number;
  /** By how much the policy's outlook falls short of the advised release's, in the policy's unit. */
  loss?: number;
  /** The constraints on this dam that this release misses, after the year so far, or may miss if the inflow is not given. */
  misses: string[];
}

export interface DamDecision extends Choice {
  name: string;
  arrivals: number;
  /** For a dam with gates: the part of the spill that they let go. */
  gates?: number;
  /** With price blocks, its flows in each. */
  blocks?: { release: number; gates?: number }[];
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
  /** In hm3 and MWh. A pump's energy is negative, and `shortage` is the part of a `min` that is not carried, if any. */
  links?: { name: string; flow: number; energy: number; shortage?: number; blocks?: { flow: number }[] }[];
  /** With price blocks: each one's share of the step's hours, its price, and the valley's MWh in it. */
  blocks?: { share: number; price: number; energy: number }[];
  /** With delays: the water that was sent before this step, and has yet to arrive. */
  underWay?: Arrival[];
}

/** In hm3: an inflow after which no target is cut. */
const FLOOD = 1e6;

/** The releases, gates and links that a policy advises, and what other releases would lose. */
export function decide(
  policy: Policy,
  question: Question,
  { past: told = [], member }: DecisionOptions = {},
): Decision {
  const { problem } = policy;
  const asked = situationOf(policy, question, told, member);
  const { step, regime } = asked;
  const stated = asked.storage.length > problem.dams.length;
  const { past, underWay } = stated ? { past: told, underWay: [] } : followWater(problem, step, told);
  const situation = { ...asked, storage: [...asked.storage, ...underWay] };
  const river = createRiver(problem);
  const memory = recall(policy, situation, past, policy.lottery ? (member ?? 0) : 0);
  const standing = standingOf(problem, situation, past);
  const discount = problem.discounts?.[step] ?? 1;
  const seen = [{ inflow: situation.inflow, chance: 1 }];
  const possible = question.inflow ? seen : prospectsOf(problem, situation);
  // A target draws on the inflow, so what it leads to is a mean over the inflows that may come.
  const counted = problem.target ? possible : seen;
  const allowed = (orders: Orders): StepRecord =>
    river.advance(problem.target ? { ...situation, inflow: situation.inflow.map(() => FLOOD) } : situation, orders);
  const meansOf = (orders: Orders): ((read: (record: StepRecord) => number) => number) => {
    const records = counted.map(({ inflow }) => river.advance({ ...situation, inflow }, orders));
    return (read) => records.reduce((sum, record, index) => sum + counted[index].chance * read(record), 0);
  };
  const outlookOf = (record: StepRecord): number =>
    (policy.outlook?.(memory, record) ?? 0) / (policy.unit === "probability" ? 1 : discount);

  const advised = allowed(policy.decide(memory, situation));
  const orders = ordersOf(advised);
  const expected = meansOf(orders);
  const outlook = policy.outlook && expected(outlookOf);
  const endings = possible.map(({ inflow }) => river.advance({ ...situation, inflow }, orders));

  function choiceOf(chosen: Orders, dam: number): Choice {
    const mean = meansOf(chosen);
    const own = (field: keyof Step): number => mean(({ dams }) => dams[dam][field]);
    const judged = possible.map(({ inflow }) => river.advance({ ...situation, inflow }, chosen));
    const metres = metresAt(problem.dams[dam], own("storage"));
    // Without its inflow a step is not yet whole, so its misses cost their mean over the inflows that may come.
    const fines = judged.reduce(
      (sum, record, index) => sum + possible[index].chance * (record.gain - standing.charge(record).gain),
      0,
    );
    return {
      release: allowed(chosen).dams[dam].release,
      ...(problem.target && { released: own("release") }),
      spill: own("spill"),
      storage: own("storage"),
      ...(metres !== undefined && { metres }),
      energy: own("energy"),
      gain: (mean(({ gain }) => gain) - fines) / discount,
      loss: outlook === undefined ? undefined : outlook - mean(outlookOf),
      misses: standing.missed(dam, judged),
    };
  }

  /** Among blocks, another release keeps the advised split or takes the dearest hours, whichever earns more. */
  function alternative(dam: number, release: number): Choice {
    const [kept, afresh] = (orders.blocks ? [false, true] : [false]).map((resplit) =>
      choiceOf(reordered(orders, "releases", dam, release, resplit), dam),
    );
    return afresh && afresh.gain > kept.gain && afresh.release === kept.release ? afresh : kept;
  }

  const { blocks } = advised;
  const dams = problem.dams.map(({ name, release: { min, max }, evaporation, gates }, dam): DamDecision => {
    const own = (field: keyof Step): number => expected((record) => record.dams[dam][field]);
    const advice = orders[dam];
    const others = [0, advice - resolutionOf(policy, dam), advice + resolutionOf(policy, dam), max[step]].map(
      (release) => alternative(dam, release),
    );
    const depths = endings.map((ending) => depthUnderMinimum(problem.dams[dam], step, ending.dams[dam].storage));
    const [least, most] = [others[0].release, others[others.length - 1].release];
    return {
      name,
      arrivals: own("arrivals"),
      ...choiceOf(orders, dam),
      gates: gates && advised.dams[dam].gates,
      blocks: blocks?.map((block) => ({ release: block.releases[dam], gates: gates && block.gates[dam] })),
      limit: advice < most ? undefined : most < max[step] - ROUNDING ? "water" : "turbines",
      minimum: min[step] > 0 && advice <= least ? min[step] : undefined,
      shortage: own("shortage") || undefined,
      underMinimum: Math.max(0, ...depths) || undefined,
      evaporation: evaporation && own("evaporation"),
      alternatives: others.filter(({ release }, index) => release !== advice && release !== others[index - 1]?.release),
    };
  });
  return {
    step,
    ...dated(problem, step),
    regime: problem.regimes?.names[regime ?? 0],
    unit: policy.unit ?? "gain",
    dams,
    links: advised.links?.map(({ flow, energy, shortage }, link) => ({
      name: problem.links?.[link].name as string,
      flow,
      energy,
      shortage: shortage || undefined,
      blocks: blocks?.map((block) => ({ flow: block.links[link] })),
    })),
    blocks: blocks?.map(({ share, price }, block) => ({
      share,
      price,
      energy: expected((record) => record.blocks?.[block].energy ?? 0),
    })),
    underWay: arrivalsOf(problem, step, situation.storage),
  };
}
