import { defineProduction, type PlantContext, type Production, type ProductionPlugin, withShape } from "@headrace/core";
import { byStorage, type Points, pairs, positivePairs } from "./points";

/** The MWh in one hm3 that falls one metre: 1e9 kg * 9.81 m/s2 / 3.6e9 J. */
const MWH_PER_METRE = 2.725;

interface Rates {
  points?: Points;
  levels?: Points;
  tailwater?: number;
  efficiency?: number;
}

/** MWh per hm3, by storage. */
function rateOf({ points, levels, tailwater, efficiency }: Rates, context: PlantContext): (storage: number) => number {
  if (points) {
    if ((levels ?? tailwater ?? efficiency) !== undefined) {
      context.refuse("points", "already gives the MWh per hm3. Remove it, or `levels`, `tailwater` and `efficiency`.");
    }
    return byStorage(points, "points", context);
  }
  if (!levels || tailwater === undefined || efficiency === undefined) {
    return context.refuse([], "needs `points`, or else all of `levels`, `tailwater` and `efficiency`.");
  }
  const levelAt = byStorage(levels, "levels", context);
  const full = levelAt(Math.max(...context.dam.storage.max));
  if (tailwater >= full) {
    context.refuse("tailwater", `is ${tailwater} m, and the full lake is at ${full} m. Measure both from one datum.`);
  }
  return (storage) => MWH_PER_METRE * efficiency * (levelAt(storage) - tailwater);
}

export const head: ProductionPlugin = defineProduction({
  name: "head",
  description: "Production whose MWh per hm3 depend on the storage.",
  options: {
    type: "object",
    properties: {
      points: { ...positivePairs, description: "Pairs [storage in hm3, MWh per hm3], by rising storage." },
      levels: { ...pairs, description: "In place of `points`: pairs [storage in hm3, level in metres]." },
      tailwater: { type: "number", description: "With `levels`: the level below the dam, in metres." },
      efficiency: { type: "number", exclusiveMinimum: 0, maximum: 1, description: "With `levels`: such as 0.9." },
      at: {
        enum: ["end", "start", "mean"],
        default: "end",
        description: "Which storage of the step sets the head. `end` solves fastest.",
      },
    },
  },
  create({ at, ...rates }, context): Production {
    const rate = rateOf(rates, context);
    const energy = (release: number, storage: number): number => release * Math.max(0, rate(storage));
    const productions: Record<typeof at, Production> = {
      end: (release, step) => energy(release, step.storage),
      start: (release, step) => energy(release, step.before),
      mean: (release, step) => energy(release, (step.before + step.storage) / 2),
    };
    const breaks = (rates.points ?? rates.levels ?? []).map(([storage]) => storage);
    return withShape(productions[at], { of: "release", head: at, breaks });
  },
});
