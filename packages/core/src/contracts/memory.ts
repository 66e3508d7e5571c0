import type { Calendar } from "../model/calendar";
import {
  type Options,
  type OptionsOf,
  type OptionsSchema,
  type PluginContext,
  type PluginHead,
  type PluginSpec,
  stamp,
} from "./plugin";

/** One step of one recorded year. `values` holds an inflow in hm3 for each dam, or one price. */
export interface Sample {
  year: number;
  values: readonly number[];
}

/** The years that have each step, oldest first. A year with a gap is absent from that step alone. */
export interface Samples {
  /** The step before the study's first. */
  before: readonly Sample[];
  steps: readonly (readonly Sample[])[];
}

/**
 * A Markov chain whose regimes are bands of the sum of a step's values, lowest first. So the operator can always tell
 * the regime from what has just come. Every step has every regime, though some may have no chance.
 */
export interface Chain {
  names: readonly string[];
  /** By step, the highest sum of each regime but the last. */
  limits: readonly (readonly number[])[];
  /** The chance of each regime in the step before the first. */
  initial: readonly number[];
  /** transitions[step][regime of the step before][regime of the step] */
  transitions: readonly (readonly (readonly number[])[])[];
  /** By step and regime, with weights that sum to 1. Where prices are paired, each takes those of its `year`. */
  outcomes: readonly (readonly (readonly (Sample & { weight: number })[])[])[];
}

/** Fits a chain to a record, or gives undefined to leave its steps independent. */
export type Memory = (record: Samples) => Chain | undefined;

export interface MemoryContext extends PluginContext {
  of: "inflows" | "prices";
  calendar: Calendar;
}

/** Says how a step's inflows, or its price, depend on the step before. */
export interface MemoryPlugin extends PluginHead<"memory"> {
  create(options: Options, context: MemoryContext): Memory;
}

export function defineMemory<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & { create(options: NoInfer<Given>, context: MemoryContext): Memory },
): MemoryPlugin {
  return stamp("memory", spec);
}
