// How wet the river is. The yardstick is the record, since the model's own chances move with `today` and forecasts.
import { type Problem, regimeOf } from "@headrace/core";
import type { Decision } from "@headrace/simulator";
import type { Study } from "@headrace/study";
import { inflowRegimes, priceRegimes } from "../regimes";
import { volume } from "./text";

/** Fewer recorded years than these tell nothing of what is usual. */
const LEAST_YEARS = 5;

type Inflows = readonly number[] | undefined;

const total = (volumes: readonly number[]): number => volumes.reduce((sum, each) => sum + each, 0);

const bandOf = (regime: number, problem: Problem): number => Math.floor(regime / priceRegimes(problem));

/** `share` is that of the years which were drier. */
function wordFor(share: number): string {
  if (share < 1 / 3) return share < 0.1 ? "very dry" : "dry";
  if (share > 2 / 3) return share > 0.9 ? "very wet" : "wet";
  return "about normal";
}

/** To follow a regime's name, where there are too many for the name to tell its place. */
export function placeOf(regime: string, problem: Problem): string {
  const { length } = inflowRegimes(problem);
  if (!problem.regimes?.limits || length <= 3) return "";
  return ` (number ${bandOf(problem.regimes.names.indexOf(regime), problem) + 1} of ${length}, counted from the driest)`;
}

/** By the step's inflow if it is given, or else by the inflow or the regime of the step before. */
export function describeWetness(
  { problem, history = [], definition }: Study,
  decision: Decision,
  { inflow, before }: { inflow: Inflows; before: Inflows },
): string | undefined {
  const step = inflow ? decision.step : decision.step - 1;
  if (history.length < LEAST_YEARS || step < 0) return undefined;
  const known = inflow ?? before ?? definition.today?.rows?.find((row) => row.step === step)?.inflow;
  const { regimes, calendar, dams } = problem;
  if (!known && !(regimes?.limits && inflowRegimes(problem).length > 1)) return undefined;
  const measure = known
    ? total
    : (volumes: readonly number[]): number => bandOf(regimeOf(problem, step, volumes, 0) ?? 0, problem);
  const own = known ? total(known) : bandOf(regimes?.names.indexOf(decision.regime ?? "") ?? 0, problem);
  const years = history.map(({ inflows }) => measure(inflows[step]));
  const [drier, wetter] = [years.filter((each) => each < own).length, years.filter((each) => each > own).length];
  const when = `${inflow ? "this" : "last"} ${calendar?.step ?? "step"}'s`;
  const what = known ? `${when} ${volume(own)} hm3${dams.length > 1 ? " for all dams" : ""}` : `${when} regime`;
  const word = wordFor((years.length + drier - wetter) / 2 / years.length);
  return `The river is ${word} for the time of year: of ${years.length} recorded years, ${drier} ${drier === 1 ? "was" : "were"} drier than ${what} and ${wetter} wetter.`;
}
