// Rebuilds a policy's memory from what the operator tells of the year so far, asking for no more than it reads.
import {
  createRiver,
  type DamRecord,
  dateAt,
  HeadraceError,
  type Policy,
  type Problem,
  type Situation,
  type StepRecord,
} from "@headrace/core";

/** A step already played. Lists follow the problem's dams. */
export interface PastStep {
  /** At the start of the step. */
  storage: readonly number[];
  inflow?: readonly number[];
  release?: readonly number[];
  price?: number;
}

const STORAGE_FLAGS = "--history (a CSV file), or with --past if storages of one dam are all that it reads";

function lacking(what: string, flags = "--history (a CSV file)"): never {
  throw new HeadraceError(
    "invalid",
    `This policy's decision depends on the year so far, and needs ${what}. Give the earlier steps with ${flags}; in the library, with \`past\`.`,
  );
}

/** The past is given without a break, so one storage that is lacking calls for all from there to the present. */
function lackingStorages({ calendar }: Problem, first: number, now: number): never {
  const at = (instant: number): string => `instant ${instant}${calendar ? ` (${dateAt(calendar, instant)})` : ""}`;
  const count = now - first;
  const what =
    count > 1
      ? `${count} earlier storages, oldest first: from ${at(first)} to ${at(now - 1)}`
      : `1 earlier storage: at ${at(first)}`;
  return lacking(what, STORAGE_FLAGS);
}

/** Storages are as observed. Flows are worked out from what was given, when the policy reads them. */
function recordOf(
  policy: Policy,
  { step, now }: { step: number; now: number },
  past: PastStep | undefined,
  after: readonly number[] | undefined,
): StepRecord {
  const played = (): StepRecord => {
    const { storage, inflow, release, price } = past ?? {};
    if (!storage || !inflow || !release) return lacking(`the storage, inflow and release of step ${step}`);
    return createRiver(policy.problem).advance({ step, storage, inflow, price: price ?? 0 }, release);
  };
  const priced = (): StepRecord =>
    past?.price === undefined ? lacking(`the storage, inflow, release and price of step ${step}`) : played();
  const lazily = <Shape>(known: object, getters: Record<string, () => number>): Shape => {
    for (const [key, get] of Object.entries(getters)) Object.defineProperty(known, key, { get, enumerable: true });
    return known as Shape;
  };
  const dams = policy.problem.dams.map((_, dam) =>
    lazily<DamRecord>(
      { instant: step + 1 },
      {
        storage: () => after?.[dam] ?? lackingStorages(policy.problem, step + 1, now),
        before: () => past?.storage[dam] ?? lackingStorages(policy.problem, step, now),
        inflow: () => played().dams[dam].inflow,
        arrivals: () => played().dams[dam].arrivals,
        release: () => played().dams[dam].release,
        spill: () => played().dams[dam].spill,
        evaporation: () => played().dams[dam].evaporation,
        shortage: () => played().dams[dam].shortage,
        energy: () => played().dams[dam].energy,
        gain: () => priced().dams[dam].gain,
      },
    ),
  );
  return lazily<StepRecord>({ step, dams }, { price: () => priced().price, gain: () => priced().gain });
}

/** `past` ends with the step before the situation's. */
export function recall(
  policy: Policy,
  { step, storage }: Situation,
  past: readonly PastStep[],
  member: number,
): unknown {
  let from = step;
  while (from > 0 && policy.start(from, member) === undefined) from--;
  let memory = policy.start(from, member);
  const initial = { storage: policy.problem.dams.map((dam) => dam.storage.initial) };
  const at = (earlier: number): PastStep | undefined =>
    past[earlier - step + past.length] ?? (earlier === 0 ? initial : undefined);
  for (let earlier = from; earlier < step; earlier++) {
    memory = policy.remember(
      memory,
      recordOf(
        policy,
        { step: earlier, now: step },
        at(earlier),
        earlier + 1 === step ? storage : at(earlier + 1)?.storage,
      ),
    );
  }
  return memory;
}
