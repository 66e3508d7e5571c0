// Where the price has memory, a regime is a pair of the inflow's and the price's.
import type { Problem } from "@headrace/core";

export const priceRegimes = ({ regimes }: Problem): number => (regimes?.priceLimits?.[0].length ?? 0) + 1;

/** The inflow's own regimes, without the price's part of their names. Empty where only the price has regimes. */
export function inflowRegimes(problem: Problem): string[] {
  const { names = [], priceLimits } = problem.regimes ?? {};
  if (!priceLimits) return [...names];
  const count = priceRegimes(problem);
  if (names.length === count) return [];
  return names.filter((_, regime) => regime % count === 0).map((name) => name.slice(0, name.lastIndexOf(", ")));
}
