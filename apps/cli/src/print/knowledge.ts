// What a study takes to be known of the future, a line for each thing.
import { dateAt } from "@headrace/core";
import type { Study, StudyDefinition } from "@headrace/study";
import { inflowRegimes, priceRegimes } from "../regimes";
import { plural, volume } from "./text";

/** A longer valley's storages are left to its study. */
const LISTED_DAMS = 4;

const pluginOf = (memory: StudyDefinition["inflows"]["memory"]): string =>
  typeof memory === "object" ? memory.use : "normal-scores";

function memory({ definition: { inflows, prices, regimes: given }, problem }: Study): string | undefined {
  const [wetness, bands] = [inflowRegimes(problem), priceRegimes(problem)];
  const parts = [
    !given &&
      wetness.length > 0 &&
      `${pluginOf(inflows.memory)} for inflows (${plural(wetness.length, "regime")}, from "${wetness[0]}" to "${wetness.at(-1)}")`,
    bands > 1 && `${pluginOf(prices.memory)} for prices (${plural(bands, "regime")})`,
  ].filter(Boolean);
  if (parts.length > 0) return `Memory: ${parts.join("; ")}`;
  return inflows.records && !given ? "Memory: none, so steps are independent" : undefined;
}

function regimes({ definition, problem }: Study): string | undefined {
  return (
    definition.regimes &&
    `Regimes: ${inflowRegimes(problem).join(", ")}${problem.regimes?.limits ? ", told by the inflow" : ""}`
  );
}

function forecasts({ definition }: Study): string | undefined {
  const amount = (given: number | string): string => (typeof given === "number" ? `${volume(given)} hm3` : given);
  const parts = Object.entries(definition.inflows.forecast ?? {}).map(([dam, given]) => {
    if ("file" in given)
      return `${dam}, an ensemble of ${plural(given.table?.columns.length ?? 0, "member")} from ${given.file}`;
    const [from, to] = [given.during.from, given.during.to].map((end) =>
      typeof end === "number" ? `step ${end}` : end,
    );
    return `${dam}, ${amount(given.total)} ± ${amount(given.error)} (standard deviation) from ${from} to ${to}`;
  });
  return parts.length > 0 ? `Forecast: ${parts.join("; ")}` : undefined;
}

function forwardCurve({ definition: { prices } }: Study): string | undefined {
  const { forward, record, values, regimes: byRegime } = prices;
  if (forward === undefined) return undefined;
  const source = typeof forward === "object" && "file" in forward ? `from ${forward.file}` : "given in the study";
  const alone = (record ?? values ?? byRegime) === undefined;
  return `Forward curve: ${source}, as ${alone ? "the prices" : "the mean of each step's prices"}`;
}

function today({ definition, problem: { dams, steps, calendar, firstStep = 0 } }: Study): string | undefined {
  if (!definition.today) return undefined;
  const { history } = definition.today;
  const when = calendar ? `${dateAt(calendar, firstStep)} (step ${firstStep})` : `step ${firstStep}`;
  const storages = dams.map(({ name, storage }) => `${name} at ${volume(storage.initial)} hm3`);
  return [
    `Today: ${when}`,
    `${plural(steps - firstStep, calendar?.step ?? "step")} left`,
    ...(dams.length > LISTED_DAMS ? [] : storages),
    history === undefined ? "no history" : `history from ${history}`,
  ].join(", ");
}

export const describeKnowledge = (study: Study): string[] =>
  [regimes, memory, forecasts, forwardCurve, today].flatMap((line) => line(study) ?? []);
