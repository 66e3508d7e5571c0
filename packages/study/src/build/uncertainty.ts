import type { Problem, Regimes } from "@headrace/core";
import type { InflowTable, PriceTable, StudyDefinition } from "../definition";
import type { Faults } from "../faults";
import { gatherPast } from "../records/gather";
import { completeYears, type HistoricalYear, type Past } from "../records/history";
import { inflowYears, priceYears, recordedInflows, recordedPrices } from "../records/samples";
import type { Clock } from "./clock";
import { damNames } from "./dams";
import { blocksOf } from "./outcomes";
import { givenRegimes, initialChances, regimeNames } from "./regimes";
import { inflowSide, priceSide, type Side, sidesOf } from "./sides";

export type Uncertainty = Pick<Problem, "outcomes" | "regimes">;

/** What records give: for each side that has them, one for each regime. */
interface Recorded {
  inflows?: Side[];
  prices?: Side[];
  regimes?: Regimes;
}

function fromRecords(
  definition: StudyDefinition,
  past: Past,
  { steps, calendar }: Clock,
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
  const priced = paired ? years : definition.prices.record && [priceYears(sampling)];
  const initial = definition.regimes?.initial;
  return {
    inflows: years && inEach(years.map((each) => recordedInflows(past, each))),
    prices: priced && inEach(priced.map((each) => recordedPrices(past, each))),
    regimes: regimes && initial ? { ...regimes, initial: initialChances(initial, regimes.names) } : regimes,
  };
}

function fit(
  definition: StudyDefinition,
  clock: Clock,
  past: Past | undefined,
  faults: Faults,
): Uncertainty | undefined {
  const given = definition.regimes;
  const names = given && faults.attempt(() => regimeNames(given));
  if (given && !names) return undefined;
  if (given?.fit && !definition.inflows?.records) {
    faults.add(["regimes", "fit"], "needs inflows.records to fit from. Add them, or give `names` and `transitions`.");
  }
  const recorded = past ? faults.attempt(() => fromRecords(definition, past, clock, names, faults)) : {};
  if (!recorded) return undefined;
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
      definition.prices,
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
  if (!given || !names) return { outcomes };
  return {
    outcomes,
    regimes: given.fit ? recorded.regimes : faults.attempt(() => givenRegimes(given, names, clock.steps)),
  };
}

/** Undefined if there is a fault. What was `fitted` earlier is taken as it is. */
export function buildUncertainty(
  definition: StudyDefinition,
  clock: Clock | undefined,
  faults: Faults,
  fitted?: Uncertainty,
): { uncertainty: Uncertainty; history?: HistoricalYear[] } | undefined {
  if (!clock || !faults.isSound("regimes")) return undefined;
  const recorded = (definition.inflows?.records ?? definition.prices?.record) !== undefined;
  const past = recorded ? gatherPast(definition, clock, faults) : undefined;
  if (recorded && !past) return undefined;
  const uncertainty = fitted ?? fit(definition, clock, past, faults);
  return (
    uncertainty && { uncertainty, history: past && definition.inflows.records && completeYears(past, clock.steps) }
  );
}
