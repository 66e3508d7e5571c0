import type { Limit, LinearRule, Plugin, Weighing } from "@headrace/core";
import { isRecord } from "../definition";
import { blame, guarded } from "./blame";

const WEIGHED = ["before", "inflow", "arrivals", "evaporation", "release", "spill", "storage", "energy", "remembered"];

/** Asks a plugin for all its limits at once, and checks them. `instants` are those of its season. */
export function guardedLimits(plugin: Plugin, rule: LinearRule, instants: readonly number[]): LinearRule {
  function checked(weighing: Weighing, instant: number): Weighing {
    if (!isRecord(weighing)) throw blame(plugin, `must give weights such as {release: 1} at instant ${instant}`);
    for (const [field, weight] of Object.entries(weighing)) {
      if (!WEIGHED.includes(field)) throw blame(plugin, `weighs \`${field}\`, which is none of ${WEIGHED.join(", ")}`);
      if (!Number.isFinite(weight)) throw blame(plugin, `gave \`${field}\` the weight ${weight} at instant ${instant}`);
    }
    return { ...weighing };
  }
  const limits = new Map<number, Limit[]>();
  for (const instant of instants) {
    const given = guarded(plugin, () => rule.limits(instant));
    if (!Array.isArray(given)) throw blame(plugin, `must give a list from \`limits\` at instant ${instant}`);
    const sound = (given as Limit[]).map((limit) => {
      const [min, max] = [limit?.min ?? -Infinity, limit?.max ?? Infinity];
      if (typeof min !== "number" || typeof max !== "number" || !(min <= max))
        throw blame(plugin, `gave a limit from ${min} to ${max} at instant ${instant}`);
      return { of: checked(limit?.of, instant), ...(min > -Infinity && { min }), ...(max < Infinity && { max }) };
    });
    limits.set(
      instant,
      sound.filter(({ min, max }) => (min ?? max) !== undefined),
    );
  }
  const kept = Array.from({ length: instants[instants.length - 1] }, (_, instant) => {
    const weighing = instant > 0 || instants[0] === 0 ? guarded(plugin, () => rule.remember?.(instant)) : undefined;
    return weighing === undefined ? undefined : checked(weighing, instant);
  });
  return {
    limits: (instant) => limits.get(instant) ?? [],
    ...(kept.some(Boolean) && { remember: (instant: number) => kept[instant] }),
    cumulative: Boolean(rule.cumulative),
  };
}
