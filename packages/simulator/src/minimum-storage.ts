// `storage.min` only limits the releases of its own step. So where it rises, a lake can end a step under it.
import type { Dam } from "@headrace/core";

/** As a share of the minimum, or in hm3 under 1 hm3. The river rounds its volumes by less. */
const ROUNDING = 1e-8;

/** Nothing takes a lake under its lowest minimum, so only such a dam can end a step under its own. */
export const minimumRises = ({ storage: { min } }: Dam): boolean => min.some((least) => least !== min[0]);

/** The hm3 by which the storage at the end of a step is under that step's minimum; 0 if it is not. */
export function depthUnderMinimum({ storage: { min } }: Dam, step: number, storage: number): number {
  const depth = min[step] - storage;
  return depth > ROUNDING * Math.max(1, min[step]) ? depth : 0;
}
