// The model written out once more, as plainly as it can be. It shares no code with the engine, which is its use.
import type { DamRecord, Problem, Situation, StepRecord } from "@headrace/core";

/** A finished year. */
export interface Outcome {
  /** One for each step, then the final value. */
  gains: number[];
  /** By constraint. */
  held: boolean[];
}

const clean = (volume: number): number => Number(volume.toFixed(11));

export function storageAfter({ dams }: Problem, history: readonly StepRecord[]): number[] {
  return history.at(-1)?.dams.map(({ storage }) => storage) ?? dams.map(({ storage }) => storage.initial);
}

/** Every situation that can follow a history, with its chance. */
export function situations(problem: Problem, history: readonly StepRecord[]): (Situation & { weight: number })[] {
  const step = history.length;
  const storage = storageAfter(problem, history);
  return problem.outcomes[step].flatMap(({ inflows, prices }) =>
    inflows.flatMap((inflow) =>
      prices.map(({ price, weight }) => ({
        step,
        storage,
        inflow: inflow.volumes,
        price,
        weight: weight * inflow.weight,
      })),
    ),
  );
}

/** The step that some releases make, or undefined if one of them is not allowed. */
export function playStep(
  { dams }: Problem,
  { step, storage, inflow, price }: Situation,
  releases: readonly number[],
): StepRecord | undefined {
  let allowed = true;
  const recordOf = (index: number): DamRecord => {
    const dam = dams[index];
    const above = dams.flatMap((other, at) => (other.downstream === index ? [recordOf(at)] : []));
    const arrivals = above.reduce((sum, { release, spill }) => sum + release + spill, 0);
    const before = storage[index];
    const water = Math.max(before + inflow[index] + arrivals, Math.min(...dam.storage.min));
    const release = releases[index];
    if (
      !(release >= 0 && release <= Math.max(0, Math.min(dam.release.max[step], water - dam.storage.min[step])) + 1e-9)
    )
      allowed = false;
    const after = clean(Math.min(water - release, dam.storage.max[step]));
    const gain =
      price * dam.production(release) - dam.wearCost * release * release - dam.arrivalCost * arrivals * arrivals;
    const spill = clean(water - release - after);
    return {
      instant: step + 1,
      before,
      inflow: water - before - arrivals,
      arrivals,
      release,
      spill,
      storage: after,
      gain,
    };
  };
  const records = dams.map((_, index) => recordOf(index));
  return allowed ? { step, price, dams: records, gain: records.reduce((sum, { gain }) => sum + gain, 0) } : undefined;
}

export function judge(problem: Problem, history: readonly StepRecord[]): Outcome {
  const finalValue = storageAfter(problem, history).reduce(
    (sum, storage, dam) => sum + problem.dams[dam].finalValue(storage),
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
