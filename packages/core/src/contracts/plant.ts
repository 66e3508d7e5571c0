import type { Calendar } from "../calendar";
import type { Dam } from "../problem";
import type { Observation } from "./constraint";
import type { Options, OptionsOf, OptionsSchema, PluginContext, PluginHead, PluginSpec } from "./plugin";
import { stamp } from "./plugin";

/** The MWh that a release, in hm3, produces. Reading `step.storage` makes the tables larger, and `step.before` more so. */
export type Production = (release: number, step: Observation) => number;

/** What a step earns besides its energy, in the currency of the prices. A cost is negative. */
export type GainTerm = (step: Observation) => number;

/** The hm3 lost in a step that starts with this storage. */
export type Evaporation = (storage: number, step: number) => number;

/** What the storage left at the last instant, in hm3, is worth. */
export type FinalValue = (storage: number) => number;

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
