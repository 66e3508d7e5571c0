import type { Calendar } from "@headrace/core";
import { sum } from "../sum";
import type { SeriesFit } from "./fit";

export interface Outcome {
  /** An inflow for each dam, or one price. */
  values: readonly number[];
  weight: number;
}

/** A Markov chain. Independent steps are a chain with one regime. */
export interface Model {
  initial: readonly number[];
  /** transitions[step][regime of the step before][regime of the step] */
  transitions: readonly (readonly (readonly number[])[])[];
  /** By step and regime, with weights that sum to 1. */
  outcomes: readonly (readonly (readonly Outcome[])[])[];
}

/** Takes one series from a step's values. */
export type Reading = (values: readonly number[]) => number;

/** The inflows or the price: what was recorded, and the model that was made of it. */
export interface Subject extends Pick<SeriesFit, "kind" | "memory"> {
  calendar: Calendar;
  model: Model;
  /** Oldest first. */
  years: readonly number[];
  /** Undefined in a gap. Step -1 is the one before the year. */
  recorded(year: number, step: number): readonly number[] | undefined;
  /** The dams that are also judged one by one, with their place among the values. */
  dams: readonly { name: string; index: number }[];
}

/** 52 weeks leave out a day or two of each year, and 365 days a leap day. */
export const STEPS_A_YEAR: Record<Calendar["step"], number> = { month: 12, week: 52, day: 365 };

/** The step that the next year's first follows, or undefined where the steps do not span a year. */
export function closingStep({ calendar, model }: Subject): number | undefined {
  const year = STEPS_A_YEAR[calendar.step];
  return model.outcomes.length >= year ? year - 1 : undefined;
}

export const independentSteps = (outcomes: readonly (readonly Outcome[])[]): Model => ({
  initial: [1],
  transitions: outcomes.map(() => [[1]]),
  outcomes: outcomes.map((step) => [step]),
});

/** By step, the chance of each regime. */
export function chancesOf({ initial, transitions }: Model): (readonly number[])[] {
  let chances = initial;
  return transitions.map((rows) => {
    chances = rows.map((_, to) => sum(rows.map((row, from) => chances[from] * row[to])));
    return chances;
  });
}

/** The model with each step's own outcomes and chances, and no link between steps. */
export const forgetful = (model: Model): Model =>
  independentSteps(
    chancesOf(model).map((chances, step) =>
      model.outcomes[step].flatMap((band, regime) =>
        band.map(({ values, weight }) => ({ values, weight: weight * chances[regime] })),
      ),
    ),
  );
