import type { Constraint } from "../model/constraint";

/** What a study asks of a constraint, as every result states it. */
export interface Demand {
  /** The share of years in which it must hold. It is null under each of the next three. */
  required: number | null;
  /** The highest share that can be reached is asked for. */
  most?: true;
  hard?: true;
  /** What each unit missed costs. */
  unitCost?: number;
  /** What its misses are measured in, where that is not hm3. "units" are the plugin's own. */
  missUnit?: "MWh" | "units";
}

function missUnitOf({ linear, instants, automaton, hard, cost }: Constraint): Demand["missUnit"] {
  if (!linear) return (hard || cost !== undefined) && !automaton.levels ? "units" : undefined;
  const weighed = instants
    .flatMap((instant) => [...linear.limits(instant).map(({ of }) => of), linear.remember?.(instant - 1) ?? {}])
    .flatMap((weighing) => Object.entries(weighing))
    .filter(([field, weight]) => field !== "remembered" && weight !== 0);
  const energies = weighed.filter(([field]) => field === "energy").length;
  return energies === 0 ? undefined : energies === weighed.length ? "MWh" : "units";
}

export function demandOf(constraint: Constraint): Demand {
  const { probability, most, hard, cost } = constraint;
  const missUnit = missUnitOf(constraint);
  return {
    required: most || hard || cost !== undefined ? null : probability,
    ...(most && { most }),
    ...(hard && { hard }),
    ...(cost !== undefined && { unitCost: cost }),
    ...(missUnit && { missUnit }),
  };
}
