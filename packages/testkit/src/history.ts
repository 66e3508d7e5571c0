// The model written out once more, as plainly as it can be. It shares no code with the engine, which is its use.
import type { DamRecord, Orders, Problem, Situation, Step, StepRecord } from "@headrace/core";
import { bestSplit, soldAs } from "./best-split";

/** A finished year. */
export interface Outcome {
  /** One for each step, then the final value. */
  gains: number[];
  /** By constraint. */
  held: boolean[];
}

/** One way in which a step can turn out, with its chance. */
export interface Draw {
  regime: number;
  inflow: readonly number[];
  price: number;
  weight: number;
}

const clean = (volume: number): number => Number(volume.toFixed(11));

export function storageAfter({ dams }: Problem, history: readonly StepRecord[]): number[] {
  return history.at(-1)?.dams.map(({ storage }) => storage) ?? dams.map(({ storage }) => storage.initial);
}

/** All that can happen in a step after a regime, in groups that the operator cannot tell apart when deciding. */
export function drawsOf(
  { outcomes, regimes, releaseFirst, target }: Problem,
  step: number,
  previous: number,
): Draw[][] {
  const draws = outcomes[step].flatMap(({ regime = 0, inflows, prices }) =>
    inflows.flatMap((inflow) =>
      prices.map(({ price, weight }) => {
        const chance = regimes?.transitions[step][previous][regime] ?? 1;
        return { regime, inflow: inflow.volumes, price, weight: chance * weight * inflow.weight };
      }),
    ),
  );
  const groups = new Map<string, Draw[]>();
  for (const [index, draw] of draws.entries()) {
    const seen = releaseFirst || target ? `${draw.price} ${regimes?.limits ? "" : draw.regime}` : `${index}`;
    if (draw.weight > 0) groups.set(seen, [...(groups.get(seen) ?? []), draw]);
  }
  return [...groups.values()];
}

export function situationOf(problem: Problem, history: readonly StepRecord[], previous: number, draw: Draw): Situation {
  const hidden = (problem.releaseFirst || problem.target) && problem.regimes?.limits;
  const byPrice = 1 + (problem.regimes?.priceLimits?.[0].length ?? 0);
  const regime =
    problem.regimes && (hidden ? Math.floor(previous / byPrice) * byPrice + (draw.regime % byPrice) : draw.regime);
  return {
    step: history.length,
    storage: storageAfter(problem, history),
    inflow: draw.inflow,
    price: draw.price,
    regime,
  };
}

/** The water of one dam's step, before its plugins have been asked anything. `unpaid` is evaporation that found none. */
type Flows = Omit<Step, "energy"> & { unpaid: number; gates?: number };

/** Runs water down the river once. Without `orders` turbines and gates are shut, and only spill moves. */
function pass(
  { dams, target }: Problem,
  { step, storage, inflow }: Situation,
  losses: readonly number[],
  orders?: Orders,
): Flows[] | undefined {
  let allowed = true;
  const flowsOf = (index: number): Flows => {
    const dam = dams[index];
    const above = dams.flatMap((other, at) => (other.downstream === index ? [flowsOf(at)] : []));
    const arrivals = above.reduce((sum, { release, spill }) => sum + release + spill, 0);
    const [before, floor] = [storage[index], Math.min(...dam.storage.min)];
    const evaporation = clean(Math.min(losses[index], before - floor + arrivals + Math.max(0, inflow[index])));
    const water = Math.max(before - evaporation + inflow[index] + arrivals, floor);
    const available = Math.max(0, water - dam.storage.min[step]);
    const [asked, opened, minimum] = orders
      ? [orders[index], orders.gates?.[index] ?? 0, dam.release.min[step]]
      : [0, 0, 0];
    const [owed, most] = [Math.min(minimum, available), Math.min(dam.release.max[step], available)];
    const least = Math.max(0, Math.min(owed - opened, most));
    // A target is set before the water is known, so it is brought within these limits rather than judged by them.
    const release = target ? Math.max(least, Math.min(asked, most)) : asked;
    if (!(release >= least - 1e-9 && release <= most + 1e-9)) allowed = false;
    if (!(opened >= -1e-9 && opened <= (dam.gates?.[step] ?? 0) + 1e-9)) allowed = false;
    const gates = Math.max(0, Math.min(opened, available - release));
    const after = clean(Math.min(water - Math.max(release + gates, owed), dam.storage.max[step]));
    return {
      instant: step + 1,
      before,
      inflow: clean(water - before + evaporation - arrivals),
      arrivals,
      evaporation,
      release,
      spill: clean(water - release - after),
      shortage: Math.max(0, clean(minimum - available)),
      storage: after,
      unpaid: losses[index] - evaporation,
      ...(dam.gates && { gates }),
    };
  };
  const all = dams.map((_, index) => flowsOf(index));
  return allowed ? all : undefined;
}

/** With no discount. */
function earn(
  problem: Problem,
  index: number,
  { unpaid: _, ...flows }: Flows,
  { step, price }: Situation,
  orders: Orders,
): DamRecord {
  const dam = problem.dams[index];
  const { release, spill, arrivals, shortage } = flows;
  const unworked = (rate: number): Step => ({ ...flows, release: rate, energy: 0 });
  const made = (rate: number): number => dam.production(rate, unworked(rate));
  const blocks = problem.blocks?.(step, price) ?? [{ share: 1, price }];
  const stores = Math.max(...dam.storage.max) > Math.min(...dam.storage.min);
  const fastest = Math.max(release, Math.min(dam.release.max[step], stores ? Infinity : release + spill));
  const ordered =
    orders.blocks?.map(({ releases }, block) => Math.min(releases?.[index] ?? 0, blocks[block].share * fastest)) ?? [];
  const asked = ordered.reduce((sum, flow) => sum + flow, 0);
  let split = [release];
  // An order that has been cut keeps its proportions.
  if (blocks.length > 1 && asked > 0 && asked > release - 1e-7) split = ordered.map((flow) => (flow * release) / asked);
  else if (blocks.length > 1) split = bestSplit(release, fastest, blocks, made);
  const { energy, revenue } = soldAs(split, blocks, made);
  const seen: Step = { ...flows, energy };
  const paid = dam.wearCost * release ** 2 + dam.arrivalCost * arrivals ** 2 + dam.shortageCost * shortage;
  return { ...seen, gain: revenue + (dam.gainTerm?.(seen) ?? 0) - paid };
}

/** The releases are made from the water in hand. Then the inflow comes, and pays what evaporation is still owed. */
function releaseFirst(
  problem: Problem,
  situation: Situation,
  losses: number[],
  releases: Orders,
): DamRecord[] | undefined {
  const early = pass(problem, { ...situation, inflow: losses.map(() => 0) }, losses, releases);
  const halfway = early && { ...situation, storage: early.map(({ storage }) => storage) };
  return (
    halfway &&
    pass(
      problem,
      halfway,
      early.map(({ unpaid }) => unpaid),
    )
  )?.map((late, index) => {
    const dam = problem.dams[index];
    const first = earn(problem, index, { ...(early as Flows[])[index], inflow: late.inflow }, situation, releases);
    return {
      ...first,
      storage: late.storage,
      arrivals: first.arrivals + late.arrivals,
      evaporation: clean(first.evaporation + late.evaporation),
      spill: first.spill + late.spill,
      gain: first.gain - dam.arrivalCost * late.arrivals ** 2,
    };
  });
}

/** The step that some releases make, or undefined if one of them is not allowed. */
export function playStep(problem: Problem, situation: Situation, releases: Orders): StepRecord | undefined {
  const { step, price, regime, storage } = situation;
  const losses = problem.dams.map((dam, index) => dam.evaporation?.(storage[index], step) ?? 0);
  const played = problem.releaseFirst
    ? releaseFirst(problem, situation, losses, releases)
    : pass(problem, situation, losses, releases)?.map((flows, dam) => earn(problem, dam, flows, situation, releases));
  const dams = played?.map((dam) => ({ ...dam, gain: (problem.discounts?.[step] ?? 1) * dam.gain }));
  return dams && { step, price, regime, dams, gain: dams.reduce((sum, { gain }) => sum + gain, 0) };
}

/** The step that a constraint sees at instant 0. */
export const stillAt = (storage: number): Step => ({
  instant: 0,
  before: storage,
  inflow: 0,
  arrivals: 0,
  evaporation: 0,
  release: 0,
  spill: 0,
  shortage: 0,
  storage,
  energy: 0,
});

export function playAllowed(problem: Problem, situation: Situation, releases: Orders): StepRecord {
  const record = playStep(problem, situation, releases);
  if (record) return record;
  const gates = releases.gates ? `, with gates at ${releases.gates.join(", ")},` : "";
  throw new Error(`The releases ${releases.join(", ")}${gates} are impossible in ${JSON.stringify(situation)}.`);
}

export const totalGain = ({ gains }: Outcome): number => gains.reduce((sum, gain) => sum + gain, 0);

export const allHeld = ({ held }: Outcome): boolean => held.every(Boolean);

/** The step of several dams, as one. */
function together(steps: readonly Step[]): Step {
  if (steps.length === 1) return steps[0];
  const fields = Object.keys(stillAt(0)) as (keyof Step)[];
  const sums = fields.map((field) => [field, clean(steps.reduce((sum, step) => sum + step[field], 0))]);
  return { ...Object.fromEntries(sums), instant: steps[0].instant };
}

export function judge(problem: Problem, history: readonly StepRecord[]): Outcome {
  const finalValue = storageAfter(problem, history).reduce(
    (sum, storage, dam) => sum + (problem.discounts?.[problem.steps] ?? 1) * problem.dams[dam].finalValue(storage),
    0,
  );
  const gains = history.map(({ gain }) => gain);
  const held = problem.constraints.map(({ automaton, instants, dam, dams = [dam], cost = 0 }) => {
    const opening = together(dams.map((each) => stillAt(problem.dams[each].storage.initial)));
    let state = instants.includes(0) ? automaton.next(automaton.initial, opening) : automaton.initial;
    for (const [step, record] of history.slice(0, instants.at(-1)).entries()) {
      const seen = together(dams.map((each) => record.dams[each]));
      if (cost > 0) gains[step] -= (problem.discounts?.[step] ?? 1) * cost * (automaton.miss?.(state, seen) ?? 0);
      state = automaton.next(state, seen);
    }
    return automaton.holds(state);
  });
  return { gains: [...gains, finalValue], held };
}

/** The gains of a year that the problem's criterion counts. */
export function countedGain({ constraints, criterion }: Problem, { gains, held }: Outcome): number {
  const missed = constraints.filter((_, index) => !held[index]);
  const shareOf = (step: number): number =>
    missed.reduce(
      (share, each) => share * criterion.onMiss(each)[step < Math.max(...each.instants) ? "earlier" : "later"],
      1,
    );
  return gains.reduce((sum, gain, step) => sum + gain * shareOf(step), 0);
}

export function weightOfYear({ criterion }: Problem, year: Outcome): number {
  return criterion.weight?.(year.held) ?? (criterion.conditional && !allHeld(year) ? 0 : 1);
}

/** A year's term in the criterion's mean: its score times its weight. */
export function scoredGain(problem: Problem, year: Outcome): number {
  const counted = countedGain(problem, year);
  return weightOfYear(problem, year) * (problem.criterion.score?.(counted, year.held) ?? counted);
}
