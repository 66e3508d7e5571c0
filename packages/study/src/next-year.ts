import { curveOf } from "./build/forward";
import type { StudyDefinition } from "./definition";
import { refuseAt } from "./faults";
import { revised, type Study } from "./study";

/** A curve that starts today says nothing of a whole year, which then has the prices that the curve was to move. */
export function wholeYearPrices({ definition, problem }: Study): StudyDefinition["prices"] {
  const { forward: _, ...others } = definition.prices;
  if (!curveOf(definition, problem, problem.firstStep ?? 0)?.includes(undefined)) return definition.prices;
  if (others.values !== undefined || others.record) return others;
  return refuseAt(
    ["prices", "forward"],
    "has no prices before today, and a repeating final value needs those of a whole year. Extend the curve back to `calendar.start`, or add `prices.values` or `prices.record`.",
  );
}

/** Next year is a whole one, of which today's storages and forecasts say nothing. */
export function nextYear(study: Study): Study {
  const { today, inflows, ...rest } = study.definition;
  if (!today && !inflows.forecast) return study;
  const { forecast: _, ...usual } = inflows;
  return revised(study, { ...rest, inflows: usual, prices: wholeYearPrices(study) });
}
