// A step's gain is price * energy - cost. What the two depend on decides how large a solver's tables are.
import type { Problem } from "../contracts/problem";
import { HeadraceError } from "../errors";
import type { Dam } from "../model/dam";
import { discountAt } from "../model/model";
import type { Observation } from "../model/state";
import { observing } from "./lazy-step";

/** Beyond the instant: the release alone; how the step ends as well; or the storage that it starts with too. */
export type Dependence = "release" | "ending" | "before";

const SAMPLES = [0, 0.3, 0.7, 1];
const known = new WeakMap<Dam, Dependence[]>();

/** All but the cost of arrivals, before any discount. */
export function costOf(dam: Dam, seen: Observation, shortage: number): number {
  const cost = dam.wearCost * seen.release * seen.release + dam.shortageCost * shortage;
  return dam.gainTerm ? cost - dam.gainTerm(seen) : cost;
}

/** Shows a step to a plugin, and tells `onRead` of each field that it looks at. */
function spyOn(instant: number, current: () => Observation, onRead: (dependence: Dependence) => void): Observation {
  return observing(
    instant,
    () => {
      onRead("ending");
      return current().storage;
    },
    (field) => {
      if (field !== "release") onRead(field === "before" ? "before" : "ending");
      return current()[field];
    },
  );
}

function probe(dam: Dam, step: number): Dependence {
  const [floor, capacity] = [Math.min(...dam.storage.min), dam.storage.max[step]];
  const levels = SAMPLES.map((share) => floor + share * (capacity - floor));
  let found: Dependence = "release";
  let seen: Observation;
  const spy = spyOn(
    step + 1,
    () => seen,
    (dependence) => {
      if (found !== "before") found = dependence;
    },
  );
  for (const [index, before] of levels.entries()) {
    for (const storage of levels) {
      // A release that the water before it allows, which a plugin may count on when the inflow comes last.
      const release = Math.min(
        dam.release.max[step],
        storage < before ? before - storage : SAMPLES[index] * (before - floor),
      );
      seen = { instant: step + 1, before, storage, release, spill: storage === capacity ? release : 0 };
      dam.production(release, spy);
      dam.gainTerm?.(spy);
    }
  }
  return found;
}

/** Found by showing the dam's plugins a few steps. */
export function dependenceOf(dam: Dam, step: number): Dependence {
  const byStep = known.get(dam) ?? [];
  known.set(dam, byStep);
  byStep[step] ??= probe(dam, step);
  return byStep[step];
}

/** Whether a release's gain depends on the water that it is taken from. */
export const gainsVary = (dam: Dam, step: number): boolean =>
  dam.release.min[step] > 0 || dependenceOf(dam, step) !== "release";

/** Discounted, as tables hold them. */
export interface Earnings {
  energy: number;
  cost: number;
}

/** Works out earnings for a step's tables, where only the fields that `dependenceOf` found need be right. */
export function earningsFor(
  problem: Pick<Problem, "discounts">,
  dam: Dam,
  step: number,
): (seen: Observation, shortage: number) => Earnings {
  const [dependence, discount] = [dependenceOf(dam, step), discountAt(problem, step)];
  let current: Observation;
  const spy = spyOn(
    step + 1,
    () => current,
    (read) => {
      if (read === dependence || dependence === "before") return;
      throw new HeadraceError(
        "plugin",
        `A production or gain plugin of "${dam.name}" looks at ${read === "before" ? "`before`" : "`storage` or `spill`"} only for some volumes. Have it read the fields that it uses every time.`,
      );
    },
  );
  return (seen, shortage) => {
    current = seen;
    const shown = dependence === "before" ? seen : spy;
    return { energy: discount * dam.production(seen.release, shown), cost: discount * costOf(dam, shown, shortage) };
  };
}
