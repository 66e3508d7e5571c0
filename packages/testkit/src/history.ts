// The model written out once more, as plainly as it can be. It shares no code with the engine, which is its use.
import type { DamRecord, Problem, Situation, StepRecord } from "@headrace/core";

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
export function drawsOf({ outcomes, regimes, releaseFirst }: Problem, step: number, previous: number): Draw[][] {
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
    const seen = releaseFirst ? `${draw.price} ${regimes?.limits ? "" : draw.regime}` : `${index}`;
    if (draw.weight > 0) groups.set(seen, [...(groups.get(seen) ?? []), draw]);
  }
  return [...groups.values()];
}

export function situationOf(problem: Problem, history: readonly StepRecord[], previous: number, draw: Draw): Situation {
  const hidden = problem.releaseFirst && problem.regimes?.limits;
  const regime = problem.regimes && (hidden ? previous : draw.regime);
  return {
    step: history.length,
    storage: storageAfter(problem, history),
    inflow: draw.inflow,
    price: draw.price,
    regime,
  };
}

/** Runs water down the river once. Without `releases` the gates are shut, and only spill moves. */
function pass(
  problem: Problem,
  { step, storage, inflow, price }: Situation,
  releases?: readonly number[],
): DamRecord[] | undefined {
  const { dams } = problem;
  let allowed = true;
  const recordOf = (index: number): DamRecord => {
    const dam = dams[index];
    const above = dams.flatMap((other, at) => (other.downstream === index ? [recordOf(at)] : []));
    const arrivals = above.reduce((sum, { release, spill }) => sum + release + spill, 0);
    const [before, floor] = [storage[index], Math.min(...dam.storage.min)];
    const evaporation = releases ? Math.min(dam.evaporation?.(before, step) ?? 0, before - floor) : 0;
    const water = Math.max(before - evaporation + inflow[index] + arrivals, floor);
    const available = Math.max(0, water - dam.storage.min[step]);
    const [release, minimum] = releases ? [releases[index], dam.release.min[step]] : [0, 0];
    const most = Math.min(dam.release.max[step], available);
    if (!(release >= Math.min(minimum, most) - 1e-9 && release <= most + 1e-9)) allowed = false;
    const after = clean(Math.min(water - Math.max(release, Math.min(minimum, available)), dam.storage.max[step]));
    const seen = { instant: step + 1, before, release, spill: clean(water - release - after), storage: after };
    const shortage = Math.max(0, clean(minimum - available));
    const earned = releases && allowed ? price * dam.production(release, seen) + (dam.gainTerm?.(seen) ?? 0) : 0;
    const paid = dam.wearCost * release * release + dam.arrivalCost * arrivals * arrivals + dam.shortageCost * shortage;
    const gain = (problem.discounts?.[step] ?? 1) * (earned - paid);
    return { ...seen, inflow: water - before + evaporation - arrivals, arrivals, evaporation, shortage, gain };
  };
  const records = dams.map((_, index) => recordOf(index));
  return allowed ? records : undefined;
}

/** The step that some releases make, or undefined if one of them is not allowed. */
export function playStep(problem: Problem, situation: Situation, releases: readonly number[]): StepRecord | undefined {
  const { step, price, regime, inflow } = situation;
  let dams = pass(problem, problem.releaseFirst ? { ...situation, inflow: inflow.map(() => 0) } : situation, releases);
  if (dams && problem.releaseFirst) {
    const early = dams;
    dams = pass(problem, { ...situation, storage: early.map(({ storage }) => storage) })?.map((late, dam) => ({
      ...early[dam],
      inflow: late.inflow,
      storage: late.storage,
      arrivals: early[dam].arrivals + late.arrivals,
      spill: early[dam].spill + late.spill,
      gain: early[dam].gain + late.gain,
    }));
  }
  return dams && { step, price, regime, dams, gain: dams.reduce((sum, { gain }) => sum + gain, 0) };
}

export function playAllowed(problem: Problem, situation: Situation, releases: readonly number[]): StepRecord {
  const record = playStep(problem, situation, releases);
  if (!record) throw new Error(`The releases ${releases.join(", ")} are impossible in ${JSON.stringify(situation)}.`);
  return record;
}

export const totalGain = ({ gains }: Outcome): number => gains.reduce((sum, gain) => sum + gain, 0);

export const allHeld = ({ held }: Outcome): boolean => held.every(Boolean);

export function judge(problem: Problem, history: readonly StepRecord[]): Outcome {
  const finalValue = storageAfter(problem, history).reduce(
    (sum, storage, dam) => sum + (problem.discounts?.[problem.steps] ?? 1) * problem.dams[dam].finalValue(storage),
    0,
  );
  const held = problem.constraints.map(({ automaton, instants, dam }) => {
    const storage = problem.dams[dam].storage.initial;
    const opening = instants.includes(0) ? [{ instant: 0, storage, before: storage, release: 0, spill: 0 }] : [];
    let state = automaton.initial;
    for (const step of [...opening, ...history.slice(0, instants.at(-1)).map(({ dams }) => dams[dam])])
      state = automaton.next(state, step);
    return automaton.holds(state);
  });
  return { gains: [...history.map(({ gain }) => gain), finalValue], held };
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
