import type { Dam } from "../problem";
import type { Options, OptionsOf, OptionsSchema, PluginContext, PluginHead, PluginSpec } from "./plugin";
import { stamp } from "./plugin";

/** The MWh that a release, in hm3, produces. */
export type Production = (release: number) => number;

/** What the storage left at the last instant, in hm3, is worth. */
export type FinalValue = (storage: number) => number;

export interface PlantContext extends PluginContext {
  dam: Pick<Dam, "name" | "storage" | "release">;
}

export interface ProductionPlugin extends PluginHead<"production"> {
  create(options: Options, context: PlantContext): Production;
}

export interface FinalValuePlugin extends PluginHead<"final-value"> {
  create(options: Options, context: PlantContext): FinalValue;
}

export function defineProduction<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & { create(options: NoInfer<Given>, context: PlantContext): Production },
): ProductionPlugin {
  return stamp("production", spec);
}

export function defineFinalValue<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & { create(options: NoInfer<Given>, context: PlantContext): FinalValue },
): FinalValuePlugin {
  return stamp("final-value", spec);
}
