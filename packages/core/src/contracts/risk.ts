import type { Options, OptionsOf, OptionsSchema, PluginContext, PluginHead, PluginSpec } from "./plugin";
import { stamp } from "./plugin";

/** `weight` times the mean of the worst outcomes that together have the chance `worst`. With 1, that is the mean. */
export interface Tail {
  weight: number;
  /** Above 0, and at most 1. */
  worst: number;
}

/** A risk measure is a mix of tails, whose weights sum to 1. It takes the place of the mean in every step. */
export interface RiskPlugin extends PluginHead<"risk"> {
  create(options: Options, context: PluginContext): readonly Tail[];
}

export function defineRisk<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & { create(options: NoInfer<Given>, context: PluginContext): readonly Tail[] },
): RiskPlugin {
  return stamp("risk", spec);
}
