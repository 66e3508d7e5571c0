import type { Calendar } from "../model/calendar";
import type { Dam, Evaporation, FinalValue, GainTerm, Production } from "../model/dam";
import {
  type Options,
  type OptionsOf,
  type OptionsSchema,
  type PluginContext,
  type PluginHead,
  type PluginSpec,
  stamp,
} from "./plugin";

export interface PlantContext extends PluginContext {
  steps: number;
  calendar?: Calendar;
  dam: Pick<Dam, "name" | "storage" | "release">;
}

interface Creates<Made, Given = Options> {
  create(options: Given, context: PlantContext): Made;
}

interface Repeating<Given = Options> {
  /**
   * For a value taken from the year that follows. The study is solved again and again until the options that this
   * returns stop changing the result. Points are [storage, its worth at instant 0 less that of the initial storage].
   */
  repeat?(options: Given, points: [number, number][]): Options;
}

export interface ProductionPlugin extends PluginHead<"production">, Creates<Production> {}
export interface GainPlugin extends PluginHead<"gain">, Creates<GainTerm> {}
export interface EvaporationPlugin extends PluginHead<"evaporation">, Creates<Evaporation> {}
export interface FinalValuePlugin extends PluginHead<"final-value">, Creates<FinalValue>, Repeating {}

export function defineProduction<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & Creates<Production, NoInfer<Given>>,
): ProductionPlugin {
  return stamp("production", spec);
}

export function defineGain<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & Creates<GainTerm, NoInfer<Given>>,
): GainPlugin {
  return stamp("gain", spec);
}

export function defineEvaporation<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & Creates<Evaporation, NoInfer<Given>>,
): EvaporationPlugin {
  return stamp("evaporation", spec);
}

export function defineFinalValue<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & Creates<FinalValue, NoInfer<Given>> & Repeating<NoInfer<Given>>,
): FinalValuePlugin {
  return stamp("final-value", spec);
}
