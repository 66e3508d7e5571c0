// What may happen, built up in this order: the record, shifted by seasonal volumes and onto the forward curve; its fit;
// ensembles; the price's own regimes; and last the steps before today, in which nothing happens.
import type { Path } from "@headrace/core";
import type { SeasonalVolume } from "../definition";
import { Faults, refuseAt } from "../faults";
import { isDated } from "../records/dated";
import { gatherPast } from "../records/gather";
import { completeYears, type HistoricalYear, type Past } from "../records/history";
import { damNames, findDam } from "./dams";
import { type Ensemble, ensembleOf, withEnsembles } from "./ensemble";
import { type Fitting, fit, type Uncertainty } from "./fit";
import { curveOf, outcomesOnCurve, pastOnCurve, warnOfCurveAsRecord } from "./forward";
import { uncertaintyFromToday } from "./from-today";
import { learn, memoryOf, warnOfForgetting, withPriceRegimes } from "./memory";
import { fewerPrices } from "./reduce";
import { type Outlook, outlookOf, shiftedPast } from "./seasonal-volume";
import type { Today } from "./today";

export type { Uncertainty };

const SEASONAL = ["during", "total", "error"];

function forecastsOf(
  { definition, clock }: Fitting,
  today: Today | undefined,
  faults: Faults,
): { ensembles: Ensemble[]; outlooks: Outlook[] } {
  const { forecast = {}, records = {} } = definition.inflows;
  const [ensembles, outlooks]: [Ensemble[], Outlook[]] = [[], []];
  for (const [name, given] of Object.entries(forecast)) {
    const path: Path = ["inflows", "forecast", name];
    const dam = findDam(name, damNames(definition, faults), path, faults);
    if (dam === undefined) continue;
    const keys = Object.keys(given);
    if (
      isDated(given)
        ? keys.some((key) => SEASONAL.includes(key))
        : keys.length !== SEASONAL.length || !SEASONAL.every((key) => key in given)
    )
      refuseAt(
        path,
        `has the keys {${keys.join(", ")}}. Give {file, unit} for an ensemble, or {during, total, error} for a seasonal volume.`,
      );
    if (isDated(given)) {
      ensembles.push(ensembleOf({ dated: given, path, kind: "inflow" }, dam, clock, today?.step ?? 0, faults));
      const [own, first] = [ensembles[ensembles.length - 1], ensembles[0]].map(
        ({ members }) => members.find(Boolean)?.length,
      );
      if (own !== first)
        refuseAt(
          path,
          `has ${own} members, and the forecast before it has ${first}. Members go together by their column, so give as many for each dam.`,
        );
    } else if (Object.hasOwn(records, name)) outlooks.push(outlookOf(given as SeasonalVolume, path, dam, clock, today));
    else
      refuseAt(
        path,
        `shifts the recorded years, but "${name}" has no record. Add one under inflows.records, or give an ensemble.`,
      );
  }
  return { ensembles, outlooks };
}

function withPriceMemory(uncertainty: Uncertainty, { definition, clock, registry }: Fitting, past?: Past): Uncertainty {
  const [memory, { steps, calendar }] = [memoryOf(definition, "prices"), clock];
  if (!memory || !past || !calendar) return uncertainty;
  const chain = learn(memory, "prices", { past, steps, calendar, registry }, (year, step) => {
    const price = past.price(year, step);
    return price === undefined ? undefined : [price];
  });
  if (!chain) return uncertainty;
  return withPriceRegimes(uncertainty, chain, (step, regime) =>
    fewerPrices(
      chain.outcomes[step][regime].flatMap(({ values, weight }) => (weight > 0 ? [{ price: values[0], weight }] : [])),
      definition.prices.outcomes ?? Infinity,
    ),
  );
}

function foreseen(
  fitting: Fitting,
  past: Past | undefined,
  today: Today | undefined,
  faults: Faults,
): Uncertainty | undefined {
  const sound = faults.isSound("inflows") && faults.isSound("prices");
  const before = faults.list.length;
  if (sound && !past) memoryOf(fitting.definition, "inflows");
  const { ensembles, outlooks } = sound ? forecastsOf(fitting, today, faults) : { ensembles: [], outlooks: [] };
  const trial = (moved: Past): Uncertainty | undefined => {
    const own = new Faults();
    const model = fit(fitting, moved, own);
    if (!model || own.list.length > 0) return undefined;
    return today ? uncertaintyFromToday(model, today) : model;
  };
  let model = fit(fitting, past && shiftedPast(past, outlooks, trial, faults), faults);
  if (!model || !sound || faults.list.length > before) return model;
  if (ensembles.length > 0) model = withEnsembles(model, ensembles);
  if (fitting.curve) model = { ...model, outcomes: outcomesOnCurve(model, fitting.curve) };
  model = withPriceMemory(model, fitting, past);
  return today ? uncertaintyFromToday(model, today) : model;
}

/** Undefined if there is a fault. What was `fitted` earlier is taken as it is. */
export function buildUncertainty(
  given: Omit<Fitting, "curve">,
  today: Today | undefined,
  faults: Faults,
  fitted?: Uncertainty,
): { uncertainty: Uncertainty; history?: HistoricalYear[] } | undefined {
  const { definition, clock } = given;
  if (!faults.isSound("regimes") || (definition.today && !today)) return undefined;
  const recorded = (definition.inflows?.records ?? definition.prices?.record) !== undefined;
  const gathered = recorded ? gatherPast(definition, clock, faults) : undefined;
  if ((recorded && !gathered) || (definition.prices?.forward !== undefined && !faults.isSound("prices", "forward")))
    return undefined;
  return faults.attempt(() => {
    const curve = faults.isPresent("prices") ? curveOf(definition, clock, today?.step ?? 0) : undefined;
    const past = gathered && curve && definition.prices.record ? pastOnCurve(gathered, curve) : gathered;
    const uncertainty = fitted ?? foreseen({ ...given, curve }, past, today, faults);
    if (!uncertainty) return undefined;
    const history = past && definition.inflows.records && completeYears(past, clock.steps);
    if (past) warnOfCurveAsRecord(definition, faults);
    if (history) warnOfForgetting(definition, uncertainty, history, faults);
    return { uncertainty, history };
  });
}
