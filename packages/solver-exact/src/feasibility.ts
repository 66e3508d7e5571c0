import { type Constraint, formatPercent, HeadraceError, type Problem } from "@headrace/core";
import { weakestPoint } from "./master";
import { dot, NOISE, type Pool } from "./pool";

const SWEEPS_PER_CONSTRAINT = 100;

/**
 * Whether some lottery meets the targets. It adds policies that care for the constraints alone until one does, or
 * until a sweep proves that a weighted sum of the probabilities cannot reach that of the targets.
 */
export async function reach(pool: Pool, targets: readonly number[]): Promise<boolean> {
  const disproves = ({ weights, value }: Pool["columns"][number]): boolean =>
    weights.gain === 0 && weights.toll === 0 && value < dot(weights.multipliers, targets) - NOISE;
  for (let round = 0; round < SWEEPS_PER_CONSTRAINT * (targets.length + 1); round++) {
    if (pool.best(targets)) return true;
    if (pool.columns.some(disproves)) return false;
    const { margin, multipliers } = weakestPoint(pool.columns, targets);
    if (margin >= -NOISE) return true;
    await pool.sweep({ gain: 0, multipliers, toll: 0 });
  }
  return false;
}

/** The required probabilities, all scaled down until they can be reached. It refuses a level that no grid would reach. */
export async function nearestReachable(pool: Pool): Promise<number[]> {
  const { problem, required } = pool;
  for (const [index, constraint] of problem.constraints.entries()) {
    if (required[index] === 0 || strayLevel(problem, constraint) === undefined) continue;
    const alone = required.map((target, other) => (other === index ? target : 0));
    if ((await ceiling(pool, alone, index)) <= NOISE) throw await conflict(pool);
  }
  const scaled = (share: number): number[] => pool.required.map((target) => share * target);
  return scaled(await largestReachable(1, (share) => reach(pool, scaled(share))));
}

async function largestReachable(
  most: number,
  reaches: (value: number) => Promise<boolean>,
  precision = 1e-6,
): Promise<number> {
  let [low, high] = [0, most];
  while (high - low > precision) {
    const middle = (low + high) / 2;
    if (await reaches(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** A level outside what the lake can hold, which is most likely a slip of the pen. */
function strayLevel({ dams }: Problem, { automaton, dam }: Constraint): string | undefined {
  const { min, max } = dams[dam].storage;
  const [least, most] = [Math.min(...min), Math.max(...max)];
  const stray = automaton.levels?.find((level) => level < least || level > most);
  return stray === undefined ? undefined : ` Its level of ${stray} hm3 is outside the lake's ${least} to ${most} hm3.`;
}

function levelHint(problem: Problem, constraint: Constraint): string {
  const { initial } = problem.dams[constraint.dam].storage;
  const start = constraint.instants[0] === 0 ? ` At instant 0 the storage is storage.initial, ${initial} hm3.` : "";
  return strayLevel(problem, constraint) ?? start;
}

/** The most that one constraint can reach while the other targets are met. */
async function ceiling(pool: Pool, targets: readonly number[], index: number): Promise<number> {
  if (targets.every((target, other) => other === index || target === 0)) {
    return (await pool.sweep({ gain: 0, multipliers: targets.map((_, other) => (other === index ? 1 : 0)), toll: 0 }))
      .value;
  }
  return largestReachable(targets[index], (target) => reach(pool, targets.with(index, target)));
}

/** The targets, with each `probability: most` as high as the others allow. Those listed first are raised first. */
export async function withMost(pool: Pool, given: readonly number[]): Promise<readonly number[]> {
  const { constraints } = pool.problem;
  if (!constraints.some(({ most }) => most)) return given;
  const targets = given.map((target, index) => (constraints[index].most ? 0 : target));
  if (!(await reach(pool, targets))) return targets;
  for (const [index, { most }] of constraints.entries()) {
    if (!most) continue;
    const reaches = (target: number): Promise<boolean> => reach(pool, targets.with(index, target));
    const alone = Math.min(
      1,
      await ceiling(
        pool,
        targets.map(() => 0),
        index,
      ),
    );
    targets[index] = (await reaches(alone)) ? alone : await largestReachable(alone, reaches, 10 * NOISE);
  }
  return targets;
}

/** Names a set of constraints that cannot hold together, and from which none can be spared. */
export async function conflict(pool: Pool): Promise<HeadraceError> {
  const { constraints } = pool.problem;
  const only = (index: number): number[] => pool.required.map((target, other) => (other === index ? target : 0));
  let targets = [...pool.required];
  for (const index of constraints.keys()) {
    if (!(await reach(pool, only(index)))) targets = only(index);
  }
  for (const index of constraints.keys()) {
    if (targets[index] > 0 && !(await reach(pool, targets.with(index, 0)))) targets[index] = 0;
  }

  const members = targets.flatMap((target, index) => (target > 0 ? [index] : []));
  const limits: string[] = [];
  for (const index of members) {
    const most = formatPercent(Math.max(0, Math.floor(1e4 * (await ceiling(pool, targets, index)) + 1e-6) / 1e4));
    limits.push(
      `"${constraints[index].name}" can be held in at most ${most} of years; ${formatPercent(targets[index])} was asked.${levelHint(pool.problem, constraints[index])}`,
    );
  }
  const names = members.map((index) => `"${constraints[index].name}"`);
  const cure = "Lower `probability` or ease the level.";
  const message =
    members.length === 1
      ? `The constraint ${limits[0]} ${cure}`
      : `The constraints ${names.slice(0, -1).join(", ")} and ${names.at(-1)} cannot hold together. With the rest of them met:\n  ${limits.join("\n  ")}\n${cure}`;
  return new HeadraceError("infeasible", [{ path: ["constraints", members[0], "probability"], message }]);
}
