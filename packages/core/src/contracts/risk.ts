import type { Tail } from "../model/model";
import {
  type Options,
  type OptionsOf,
  type OptionsSchema,
  type PluginContext,
  type PluginHead,
  type PluginSpec,
  stamp,
} from "./plugin";

/** A risk measure is a mix of tails, whose weights sum to 1. It takes the place of the mean in every step. */
export interface RiskPlugin extends PluginHead<"risk"> {
  create(options: Options, context: PluginContext): readonly Tail[];
}

export function defineRisk<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & { create(options: NoInfer<Given>, context: PluginContext): readonly Tail[] },
): RiskPlugin {
  return stamp("risk", spec);
}
