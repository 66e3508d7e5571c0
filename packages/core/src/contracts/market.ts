import type { Path } from "../errors";
import type { Calendar } from "../model/calendar";
import type { MarketRule } from "../model/market";
import {
  type Options,
  type OptionsOf,
  type OptionsSchema,
  type PluginContext,
  type PluginHead,
  type PluginSpec,
  stamp,
} from "./plugin";

export interface MarketContext extends PluginContext {
  steps: number;
  calendar?: Calendar;
  /** The MWh in each step of an option that is one value or one a step, each in MWh or text such as "300 MW". */
  energies(given: number | string | readonly (number | string)[], option: string | Path): number[];
}

interface Creates<Given = Options> {
  /** Its gain does not depend on the price, so a study may leave `prices` out. */
  ignoresPrices?: boolean;
  create(options: Given, context: MarketContext): MarketRule;
}

export interface MarketPlugin extends PluginHead<"market">, Creates {}

export function defineMarket<const Schema extends OptionsSchema, Given = OptionsOf<Schema>>(
  spec: PluginSpec<Schema> & Creates<NoInfer<Given>>,
): MarketPlugin {
  return stamp("market", spec);
}
