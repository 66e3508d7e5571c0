import type { CriterionRule } from "../model/criterion";
import {
  type Options,
  type OptionsOf,
  type OptionsSchema,
  type PluginContext,
  type PluginHead,
  type PluginSpec,
  stamp,
} from "./plugin";

export interface CriterionPlugin extends PluginHead<"criterion"> {
  create(options: Options, context: PluginContext): CriterionRule;
}

export function defineCriterion<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & { create(options: NoInfer<Given>, context: PluginContext): CriterionRule },
): CriterionPlugin {
  return stamp("criterion", spec);
}
