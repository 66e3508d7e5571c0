import { latticeOf, type Problem, type RulePoint, storageAt } from "@headrace/core";
import { deposit, positionOf } from "@headrace/core/tables";
import { type Band, levelsOf } from "./levels";

/**
 * For one sequence of inflows, the least storage from which the later levels can be met with no release is
 * max(level[t], least[t+1] - inflow[t]). The most from which they can be met at full release is its mirror image.
 * This carries the whole distribution of that storage backwards, and returns its quantile at each instant.
 */
function milestones(problem: Problem, levels: readonly number[], probability: number, side: "min" | "max"): number[] {
  const [dam] = problem.dams;
  const lattice = latticeOf(dam, problem.grid);
  const sign = side === "min" ? 1 : -1;
  const loosest = side === "min" ? 0 : lattice.size - 1;
  const curve: number[] = [];
  let later = new Float64Array(lattice.size);
  later[loosest] = 1;
  for (let instant = problem.steps; instant >= 0; instant--) {
    const inflows = problem.outcomes[instant]?.flatMap((block) => block.inflows) ?? [{ volumes: [0], weight: 1 }];
    const now = new Float64Array(lattice.size);
    later.forEach((mass, node) => {
      for (const { volumes, weight } of mass > 0 ? inflows : []) {
        const released = side === "max" ? dam.release.max[instant] : 0;
        const needed = node === loosest ? -sign * Infinity : storageAt(lattice, node) - volumes[0] + released;
        deposit(now, positionOf(lattice, sign * Math.max(sign * needed, sign * levels[instant])), 1, 0, mass * weight);
      }
    });
    let node = loosest;
    for (let covered = now[node]; covered < probability - 1e-10 && node + sign in now; covered += now[node])
      node += sign;
    curve[instant] = storageAt(lattice, node);
    later = now;
  }
  return curve;
}

/** The rule curves of all constraints together. Where they cross, the constraint whose level comes first prevails. */
export function ruleCurves(problem: Problem): { curves: RulePoint[]; crossings: number[] } {
  const [{ name, storage }] = problem.dams;
  const bands = problem.constraints.map(({ probability, instants }, index): Band & { instants: readonly number[] } => {
    const { min, max } = levelsOf(problem, index);
    return {
      instants,
      min: milestones(problem, min, probability, "min"),
      max: milestones(problem, max, probability, "max"),
    };
  });
  const crossings = new Set<number>();
  const curves = problem.outcomes.map((_, step): RulePoint => {
    const instant = step + 1;
    const due = ({ instants }: (typeof bands)[number]): number =>
      instants.find((each) => each >= instant) ?? problem.steps + 1;
    let [min, max] = [storage.min[step], storage.max[step]];
    for (const band of bands.toSorted((a, b) => due(a) - due(b))) {
      if (Math.min(band.min[instant], storage.max[step]) > Math.min(max, band.max[instant]) || band.max[instant] < min)
        crossings.add(instant);
      min = Math.max(min, Math.min(max, band.min[instant]));
      max = Math.min(max, Math.max(min, band.max[instant]));
    }
    return { dam: name, instant, min, max };
  });
  return { curves, crossings: [...crossings] };
}
