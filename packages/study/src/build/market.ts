import type { Market, MarketContext, Registry, Sale } from "@headrace/core";
import type { ByStep, StudyDefinition } from "../definition";
import { refuseAt } from "../faults";
import { blame, contextAt, guarded } from "./blame";
import type { Clock } from "./clock";
import { energiesOf } from "./energies";

/** Undefined where the energy is sold at the price. */
export function buildMarket({ market }: StudyDefinition, clock: Clock, registry: Registry): Market | undefined {
  if (!market) return undefined;
  const { use, ...options } = market;
  const plugin = registry.find("market", use) ?? refuseAt(["market"], "names an unknown plugin.");
  const context: MarketContext = {
    ...contextAt(["market"]),
    ...clock,
    energies: (given, option) => energiesOf(given as ByStep, clock, ["market", ...[option].flat()]),
  };
  const rule = guarded(plugin, () => plugin.create(options, context));
  if (typeof rule?.gain !== "function") throw blame(plugin, "must return `gain` from `create`");
  function gain(sale: Sale): number {
    const value = guarded(plugin, () => rule.gain(sale));
    if (Number.isFinite(value)) return value;
    throw blame(plugin, `gave ${value} for ${sale.energy} MWh in step ${sale.step}`);
  }
  const trial = { step: 0, share: 1, price: 37, energy: 11 };
  const first = gain(trial);
  if (gain(trial) !== first) throw blame(plugin, "gave two answers to the same sale");
  if (rule.atPrice && Math.abs(first - trial.price * trial.energy) > 1e-9)
    throw blame(plugin, "says that it sells `atPrice`, but its gain is not the price times the energy");
  const breaks: Market["breaks"] = (block) => {
    const found = guarded(plugin, () => rule.breaks?.(block));
    if (Array.isArray(found) && found.every(Number.isFinite)) return found;
    throw blame(plugin, `must give a list of numbers from \`breaks\``);
  };
  return rule.atPrice ? undefined : { name: use, gain, ...(rule.breaks && { breaks }) };
}
