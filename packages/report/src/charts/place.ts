import type { DamFindings, PolicyFindings, Reservoir } from "../data";
import { plural } from "../wording";

/** The dam that a chart is about. */
export interface Place {
  policy: PolicyFindings;
  dam: DamFindings;
  index: number;
}

/** In a valley a chart's id takes the dam's number, and its title the dam's name. */
export function naming(
  dams: readonly Reservoir[],
  index: number,
  id: string,
  title: string,
): { id: string; title: string } {
  return dams.length > 1 ? { id: `${id}-${index}`, title: `${title}: ${dams[index].name}` } : { id, title };
}

/** A run-of-river plant has no storage to draw. */
export const stores = ({ range: [low, high] }: Reservoir): boolean => high > low;

export const estimatedFrom = ({ scenarios }: { scenarios: number }): string =>
  `Estimates from ${plural(scenarios, "simulated year")}.`;
