import type { Calendar } from "@headrace/core";

/** A figure of the record, and the same figure of the model. The model's is exact. */
export interface Beside<Value = number> {
  record: Value;
  model: Value;
}

/** In hm3 a step, or per MWh. A figure is null where the years are too few, or too alike, to give it. */
export interface StepFit {
  step: number;
  /** Of the start of the step. */
  date: string;
  /** How many recorded years have this step. */
  years: number;
  mean: Beside;
  standardDeviation: Beside<number | null>;
  /** With the step before. The first step has one only where the steps span a year. */
  correlation: Beside<number | null>;
}

/** Over the simulated records. */
export interface RunRange {
  p05: number;
  p50: number;
  p95: number;
}

/** The lowest run of consecutive steps: its volume in hm3, or its mean price per MWh. No run crosses a gap. */
export interface RunFit {
  months: number;
  steps: number;
  /** `from` and `to` are its first and last days. */
  record: { value: number; from: string; to: string };
  /** Estimates from `simulated` records, each with the length and the gaps of the real one. */
  model: RunRange;
  /** The same, were the model's steps independent. */
  independent: RunRange;
  simulated: number;
}

export interface SeriesFit {
  kind: "inflow" | "price";
  /** Absent for the inflow of all dams together, and for the price. */
  dam?: string;
  /** The memory plugin's name, `regimes` where the study's own regimes take its place, or `none`. */
  memory: string;
  regimes: number;
  steps: StepFit[];
  /** Those that the steps and the record are long enough for. A dam of a very large valley has none. */
  driestRuns: RunFit[];
  /** The record, by the year that it starts in and by step, for at most a year of steps. Null is a gap. */
  recorded: { year: number; values: (number | null)[] }[];
}

/** A model beside the record that it was fitted to. */
export interface Fit {
  calendar: Calendar;
  /** Of the simulated records. */
  seed: number;
  /** The study's keys that tell of this year alone, and that the fit is judged without. */
  without: string[];
  /** All dams together, then each recorded dam of a valley, then the price. Empty with `tooShort`. */
  series: SeriesFit[];
  /** Only for a record on its own. `years` are those of its thinnest step. */
  tooShort?: { years: number; needed: number };
}
