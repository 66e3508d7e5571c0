import type { StepRecord } from "../model/state";
import { type Options, type OptionsOf, type OptionsSchema, type PluginHead, type PluginSpec, stamp } from "./plugin";
import type { PolicyData } from "./policy";
import type { Problem } from "./problem";

/**
 * What the prices of water between dams may depend on, in a decomposed valley: a small state that starts at 0 and that
 * no release can change. States and signals are whole numbers, and few. The methods are pure, and take any inflows.
 */
export interface Information {
  /** Picks which of a link's prices applies in a step. */
  signal(step: number, state: number, inflow: readonly number[], price: number): number;
  /** Left out, the state stays 0. */
  next?(step: number, state: number, inflow: readonly number[], price: number): number;
}

interface Informs<Fitted extends PolicyData, Given> {
  /** Learns from years played by the policy that has no information. The result is stored with the policy. */
  fit?(problem: Problem, years: readonly (readonly StepRecord[])[], options: Given): Fitted;
  create(problem: Problem, fitted: Fitted, options: Given): Information;
}

/** A study names one in a solver's `information` option, alone or as `{use, ...options}`. */
export interface InformationPlugin extends PluginHead<"information">, Informs<PolicyData, Options> {}

export function defineInformation<
  Fitted extends PolicyData = null,
  const Schema extends OptionsSchema = { type: "object" },
  Given = OptionsOf<Schema>,
>(spec: PluginSpec<Schema> & Informs<Fitted, NoInfer<Given>>): InformationPlugin {
  return stamp("information", spec);
}
