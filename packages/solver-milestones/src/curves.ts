import { latticeOf, outcomesAfter, type Problem, type RulePoint, storageAt } from "@headrace/core";
import { beforeEvaporation, deposit, positionOf, regimeChances, regimeCount } from "@headrace/core/tables";
import { type Band, levelsOf } from "./levels";

/**
 * For one sequence of inflows, the least storage from which the later levels can be met with the least release is
 * max(level[t], least[t+1] - inflow[t]). The most from which they can be met at full release and with open gates is
 * its mirror image.
 * This carries the whole distribution of that storage backwards, and returns its quantile at each instant.
 */
function milestones(problem: Problem, levels: readonly number[], probability: number, side: "min" | "max"): number[] {
  const [dam] = problem.dams;
  const lattice = latticeOf(dam, problem.grid);
  const sign = side === "min" ? 1 : -1;
  const loosest = side === "min" ? 0 : lattice.size - 1;
  const curve: number[] = [];
  const byRegime = (): Float64Array[] =>
    Array.from({ length: regimeCount(problem) }, () => new Float64Array(lattice.size));
  let later = byRegime();
  for (let instant = problem.steps; instant >= 0; instant--) {
    const earlier = byRegime();
    for (const [previous, table] of earlier.entries()) {
      const add = (needed: number, mass: number): void =>
        deposit(table, positionOf(lattice, sign * Math.max(sign * needed, sign * levels[instant])), 1, 0, mass);
      if (instant === problem.steps) add(-sign * Infinity, 1);
      for (const { regime = 0, inflows } of instant < problem.steps ? outcomesAfter(problem, instant, previous) : []) {
        const outlets = dam.release.max[instant] + (dam.gates?.[instant] ?? 0);
        const released = Math.max(dam.release.min[instant], side === "max" ? outlets : 0);
        later[regime].forEach((mass, node) => {
          for (const { volumes, weight } of mass > 0 ? inflows : []) {
            const left = Math.max(lattice.floor, storageAt(lattice, node) - volumes[0] + released);
            add(node === loosest ? -sign * Infinity : beforeEvaporation(dam, instant, left), mass * weight);
          }
        });
      }
    }
    const chances = regimeChances(problem, instant);
    const now = earlier[0].map((_, node) =>
      earlier.reduce((sum, table, regime) => sum + chances[regime] * table[node], 0),
    );
    let node = loosest;
    for (let covered = now[node]; covered < probability - 1e-10 && node + sign in now; covered += now[node])
      node += sign;
    curve[instant] = storageAt(lattice, node);
    later = earlier;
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
        crossings.add(problem.whole ? Math.ceil(instant / 2) : instant);
      min = Math.max(min, Math.min(max, band.min[instant]));
      max = Math.min(max, Math.max(min, band.max[instant]));
    }
    return { dam: name, instant, min, max };
  });
  return { curves, crossings: [...crossings] };
}
