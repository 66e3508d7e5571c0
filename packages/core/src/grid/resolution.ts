// One grid step serves every dam, so a step that suits the largest lake can be wider than a small one.
import type { Problem } from "../contracts/problem";
import { capacityOf, floorOf } from "../model/dam";
import { roundBelow } from "./default-grid";
import { inSteps } from "./lattice";

/** A volume that the tables must see. */
interface Detail {
  /** Such as `the 18 hm3 of storage of "alp"`. */
  what: string;
  volume: number;
  /** The grid steps that it should span. */
  steps: number;
}

export function detailsOf({ dams }: Pick<Problem, "dams">): Detail[] {
  return dams.flatMap((dam) => {
    const detail = (name: string, volume: number, steps: number): Detail[] =>
      volume > 0 && volume < Infinity
        ? [{ what: `the ${name} of "${dam.name}" (${Number(volume.toPrecision(4))} hm3)`, volume, steps }]
        : [];
    return [
      ...detail("lake", capacityOf(dam) - floorOf(dam), 16),
      ...detail("largest release", Math.max(...dam.release.max), 8),
      ...detail("largest flow through the gates", Math.max(0, ...(dam.gates ?? [])), 1),
      // Any other minimum release is tabulated exactly, but only whole grid steps reach a dam below.
      ...detail("minimum release", dam.downstream === undefined ? 0 : Math.max(...dam.release.min), 1),
    ];
  });
}

/** Tells of volumes under one grid step, which a valley's tables round to none or to a whole step. */
export function coarseGridWarnings(problem: Problem): string[] {
  const { dams, grid, risk, endless } = problem;
  const rounds = dams.length > 1 || risk || endless;
  const lost = rounds ? detailsOf(problem).filter(({ volume }) => inSteps(volume, grid) < 1) : [];
  if (lost.length === 0) return [];
  const finer = Number(
    roundBelow(Math.min(...lost.map(({ volume, steps }) => volume / Math.min(4, steps)))).toPrecision(12),
  );
  const named = lost.slice(0, 3).map(({ what }) => what);
  const others = lost.length > named.length ? `, and ${lost.length - named.length} more such volumes` : "";
  return [
    `The grid of ${grid} hm3 is coarser than ${named.join(", and than ")}${others}. The bound, the water values and any worth of later years may be far off. Set \`grid: ${finer}\`, or if that is too large, set \`solver.use: sddp\`, which needs no grid.`,
  ];
}
