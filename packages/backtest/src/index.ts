export type { Persistence } from "@headrace/study";
export { type Backtest, type BacktestOptions, backtest, yearsToTest } from "./backtest";
export type { Plan } from "./corridor";
export type { Reliability } from "./promises";
export type { LongestRun } from "./runs";
export type { ShortageFrequency } from "./shortages";
export type { UnderMinimum, YearUnderMinimum } from "./under-minimum";
export type { Foresight, StartingStorage, TestedYear } from "./year";
