// Inflows and prices are each fitted again on their own, as the study fits them but without what it knows of this year.
import { HeadraceError, type OutcomeBlock } from "@headrace/core";
import { memoryOf } from "../build/memory";
import { buildUncertainty } from "../build/uncertainty";
import type { StudyDefinition } from "../definition";
import { Faults } from "../faults";
import { gatherPast } from "../records/gather";
import type { Past } from "../records/history";
import type { Study } from "../study";
import { sum } from "../sum";
import type { Model, Outcome, Subject } from "./subject";

function fitted(
  { problem: { steps, calendar }, registry }: Study,
  definition: StudyDefinition,
  outcomesIn: (block: OutcomeBlock) => Outcome[],
): { model: Model; past: Past } {
  const [clock, faults] = [{ steps, calendar }, new Faults()];
  const past = gatherPast(definition, clock, faults);
  const built = buildUncertainty({ definition, clock, registry }, undefined, faults);
  if (!past || !built || faults.list.length > 0) throw new HeadraceError("invalid", faults.list);
  const { outcomes, regimes } = built.uncertainty;
  const { initial = [1], transitions = outcomes.map(() => [[1]]) } = regimes ?? {};
  const bands = outcomes.map((blocks) =>
    initial.map((_, index) => blocks.filter(({ regime = 0 }) => regime === index).flatMap(outcomesIn)),
  );
  return { model: { initial, transitions, outcomes: bands }, past };
}

function inflowsOf(study: Study): Omit<Subject, "calendar"> {
  const { today: _today, regimes, inflows, prices, ...rest } = study.definition;
  const { forecast: _forecast, ...usual } = inflows;
  const definition: StudyDefinition = {
    ...rest,
    inflows: usual,
    // Pairing decides which years the inflows are fitted to.
    prices: prices.paired ? { record: prices.record, paired: true } : { values: 0 },
    ...(regimes && { regimes: regimes.fit ? { ...regimes, initial: undefined } : regimes }),
  };
  const { model, past } = fitted(study, definition, (block) =>
    block.inflows.map(({ volumes, weight }) => ({ values: volumes, weight })),
  );
  const dams = definition.dams.map(({ name }, index) => ({ name, index }));
  return {
    kind: "inflow",
    memory: regimes?.fit ? "regimes" : (memoryOf(definition, "inflows")?.use ?? "none"),
    model,
    years: past.years,
    recorded: past.inflows,
    dams: dams.length > 1 ? dams.filter(({ name }) => Object.hasOwn(usual.records ?? {}, name)) : [],
  };
}

function pricesOf(study: Study): Omit<Subject, "calendar"> {
  const { today: _today, regimes: _regimes, prices, ...rest } = study.definition;
  const { forward: _forward, ...usual } = prices;
  const inflows = { values: Object.fromEntries(rest.dams.map(({ name }) => [name, 0])) };
  const definition: StudyDefinition = { ...rest, inflows, prices: usual };
  const { model, past } = fitted(study, definition, (block) => {
    const chance = sum(block.inflows.map(({ weight }) => weight));
    return block.prices.map(({ price, weight }) => ({ values: [price], weight: weight * chance }));
  });
  return {
    kind: "price",
    memory: memoryOf(definition, "prices")?.use ?? "none",
    model,
    years: past.years,
    recorded(year, step) {
      const price = past.price(year, step);
      return price === undefined ? undefined : [price];
    },
    dams: [],
  };
}

/** A price without memory is judged only where it is the study's one record. */
export function subjectsOfStudy(study: Study): { subjects: Subject[]; without: string[] } {
  const { definition, problem } = study;
  const { today, inflows, prices, regimes } = definition;
  const { calendar } = problem;
  if (!calendar) return { subjects: [], without: [] };
  const priced = prices.record && (!inflows.records || memoryOf(definition, "prices"));
  const subjects = [...(inflows.records ? [inflowsOf(study)] : []), ...(priced ? [pricesOf(study)] : [])];
  const known = {
    today,
    "inflows.forecast": inflows.records && inflows.forecast,
    "regimes.initial": regimes?.fit ? regimes.initial : undefined,
    "prices.forward": priced ? prices.forward : undefined,
  };
  return {
    subjects: subjects.map((subject) => ({ ...subject, calendar })),
    without: Object.entries(known).flatMap(([key, given]) => (given === undefined ? [] : [key])),
  };
}
