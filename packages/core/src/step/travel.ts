import { lagsOf, type Route, type Routes } from "../model/routes";
import { tidy } from "../model/volume";

/** By slot, the water under way after a step. `before` is the same for the step before; what it leaves out is 0. */
export function underWayAfter(
  { all, slots }: Routes,
  step: number,
  before: readonly number[],
  sentOn: (route: Route) => number,
): number[] {
  return slots.map(({ dam, wait }, slot) => {
    let volume = slots[slot + 1]?.dam === dam ? (before[slot + 1] ?? 0) : 0;
    for (const route of all) {
      const share = route.to === dam && lagsOf(route, step).find(({ steps }) => steps === wait + 1)?.share;
      if (share) volume += share * sentOn(route);
    }
    return tidy(volume);
  });
}
