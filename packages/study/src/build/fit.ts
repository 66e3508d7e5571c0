// Makes each step's outcomes, and the regimes between them, from typed rows and from records.
import type { Problem, Regimes, Registry, Sample } from "@headrace/core";
import type { InflowTable, PriceTable, StudyDefinition } from "../definition";
import { type Faults, refuseAt } from "../faults";
import type { Past } from "../records/history";
import { inflowYears, priceYears, recordedInflows, recordedPrices } from "../records/samples";
import type { Clock } from "./clock";
import { damNames } from "./dams";
import type { Curve } from "./forward";
import { learn, memoryOf, regimesOf, sidesFrom } from "./memory";
import { blocksOf } from "./outcomes";
import { givenRegimes, initialChances, regimeNames } from "./regimes";
import { inflowSide, priceSide, type Side, sidesOf } from "./sides";

export interface Fitting {
  definition: StudyDefinition;
  clock: Clock;
  registry: Registry;
  curve?: Curve;
}

export type Uncertainty = Pick<Problem, "outcomes" | "regimes">;

/** What records give: for each side that has them, one for each regime. */
interface Recorded {
  inflows?: Side[];
  prices?: Side[];
  regimes?: Regimes;
}

function fromRecords(
  { definition, clock: { steps, calendar }, registry }: Fitting,
  past: Past,
  names: readonly string[] | undefined,
  faults: Faults,
): Recorded {
  if (!calendar) return {};
  const paired = definition.prices.paired === true;
  const sampling = { past, steps, calendar, paired, faults };
  const inEach = (sides: Side[]): Side[] =>
    Array.from({ length: names?.length ?? 1 }, (_, regime) => sides[regime] ?? sides[0]);
  const { years, regimes } = definition.inflows.records
    ? inflowYears(sampling, definition.regimes?.fit ? names : undefined)
    : {};
  const memory = memoryOf(definition, "inflows");
  const usable = (year: number, step: number): number[] | undefined =>
    paired && past.price(year, step) === undefined ? undefined : past.inflows(year, step);
  const chain = memory && learn(memory, "inflows", { past, steps, calendar, registry }, usable);
  if (chain) {
    const own = definition.prices.record && !paired ? recordedPrices(past, priceYears(sampling)) : undefined;
    const pricesOf = ({ year }: Sample, step: number): number[] => [
      past.price(year, step) ??
        refuseAt(
          ["inflows", "memory"],
          `gave an outcome of the year ${year}, which has no price to pair it with. Remove prices.paired.`,
        ),
    ];
    return {
      inflows: sidesFrom(chain, ["inflows", "records"], ({ values }) => values),
      prices: paired ? sidesFrom(chain, ["prices", "record"], pricesOf) : own && chain.names.map(() => own),
      regimes: regimesOf(chain),
    };
  }
  const priced = paired ? years : definition.prices.record && [priceYears(sampling)];
  const initial = definition.regimes?.initial;
  return {
    inflows: years && inEach(years.map((each) => recordedInflows(past, each))),
    prices: priced && inEach(priced.map((each) => recordedPrices(past, each))),
    regimes: regimes && initial ? { ...regimes, initial: initialChances(initial, regimes.names) } : regimes,
  };
}

/** Undefined if there is a fault. */
export function fit(fitting: Fitting, past: Past | undefined, faults: Faults): Uncertainty | undefined {
  const { definition, clock, curve } = fitting;
  const given = definition.regimes;
  const named = given && faults.attempt(() => regimeNames(given));
  if (given && !named) return undefined;
  if (given?.fit && !definition.inflows?.records) {
    faults.add(["regimes", "fit"], "needs inflows.records to fit from. Add them, or give `names` and `transitions`.");
  }
  const recorded = past ? faults.attempt(() => fromRecords(fitting, past, named, faults)) : {};
  if (!recorded) return undefined;
  if (!given && recorded.regimes && definition.prices.regimes) {
    faults.add(
      ["prices", "regimes"],
      "needs regimes that the study names. Add `regimes: {fit: 2}`, which takes the place of inflows.memory.",
    );
    return undefined;
  }
  const names = named ?? recorded.regimes?.names;
  const dams = damNames(definition, faults);
  const inflows =
    recorded.inflows ??
    sidesOf<InflowTable>(
      "inflows",
      definition.inflows,
      names,
      (table, path) => inflowSide(table, dams, clock, path, faults),
      faults,
    );
  const prices =
    recorded.prices ??
    sidesOf<PriceTable>(
      "prices",
      curve && !definition.prices.regimes
        ? { values: curve.map((price) => price ?? 0), ...definition.prices }
        : definition.prices,
      names,
      (table, path) => priceSide(table, clock, path, faults),
      faults,
    );
  const outcomes = Array.from({ length: clock.steps }, (_, step) =>
    (names ?? [""]).flatMap((_name, regime) =>
      blocksOf(definition, step, inflows[regime], prices[regime], faults).map((block) =>
        names ? { ...block, regime } : block,
      ),
    ),
  );
  if (!given || !names) return { outcomes, ...(recorded.regimes && { regimes: recorded.regimes }) };
  return {
    outcomes,
    regimes: given.fit ? recorded.regimes : faults.attempt(() => givenRegimes(given, names, clock.steps)),
  };
}
