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

/** Without `onMiss`, every gain counts. */
export function defineCriterion<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & { create(options: NoInfer<Given>, context: PluginContext): Partial<CriterionRule> },
): CriterionPlugin {
  function create(options: Given, context: PluginContext): Partial<CriterionRule> {
    const rule = spec.create(options, context);
    const partial = !rule?.onMiss && (rule?.score ?? rule?.weight);
    return partial ? Object.assign(Object.create(rule), { onMiss: () => ({ earlier: 1, later: 1 }) }) : rule;
  }
  return stamp("criterion", typeof spec.create === "function" ? { ...spec, create } : spec);
}
