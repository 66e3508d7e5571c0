import { createRiver, type DamRecord, type Problem, type StepRecord } from "@headrace/core";

/** A step already played. Lists follow the problem's dams. */
export interface PastStep {
  /** At the start of the step. */
  storage: readonly number[];
  inflow?: readonly number[];
  release?: readonly number[];
  /** Over the top and through the gates. */
  spill?: readonly number[];
  /** By link, its flow. */
  links?: readonly (number | undefined)[];
  price?: number;
  /** As the step began, by the `slots` of `routesOf`. */
  underWay?: readonly number[];
}

/**
 * Storages are as observed, and flows are worked out from what was given, when they are read. `lacking` is told what is
 * read and was not given: in words, or as the instant of a storage.
 */
export function pastRecord(
  problem: Problem,
  step: number,
  past: PastStep | undefined,
  after: readonly number[] | undefined,
  lacking: (what: string | number) => never,
): StepRecord {
  const played = (): StepRecord => {
    const { storage, inflow, release, spill, links, price, underWay = [] } = past ?? {};
    if (!storage || !inflow || !release) return lacking(`the storage, inflow and release of step ${step}`);
    const flows = problem.links?.map(({ min }, link) => links?.[link] ?? min[step]);
    return createRiver(problem).advance(
      { step, storage: [...storage, ...underWay], inflow, price: price ?? 0 },
      Object.assign([...release], { gates: spill, links: flows }),
    );
  };
  const priced = (): StepRecord =>
    past?.price === undefined ? lacking(`the storage, inflow, release and price of step ${step}`) : played();
  const lazily = <Shape>(known: object, getters: Record<string, () => number>): Shape => {
    for (const [key, get] of Object.entries(getters)) Object.defineProperty(known, key, { get, enumerable: true });
    return known as Shape;
  };
  const dams = problem.dams.map((_, dam) =>
    lazily<DamRecord>(
      { instant: step + 1 },
      {
        storage: () => after?.[dam] ?? lacking(step + 1),
        before: () => past?.storage[dam] ?? lacking(step),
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
