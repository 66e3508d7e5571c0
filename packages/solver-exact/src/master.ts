// The small linear programmes over the policies found so far. Objectives are scaled to about 1.
import type { Weights } from "@headrace/core";
import { type Constraint, type Model, solve } from "yalps";
import { lowestPoint } from "./envelope";
import { type Column, NOISE, scoreOf } from "./pool";

/** Scaled multipliers stop here, which keeps the dual bounded when the targets are only just reachable. */
const LARGEST_MULTIPLIER = 1e7;

/** The values of the variables, by index, or undefined if there is no optimum. */
function optimise(
  direction: Model["direction"],
  costs: readonly number[],
  rows: readonly { coefficients: readonly number[]; limit: Constraint }[],
): number[] | undefined {
  const model: Model<number, number> = {
    direction,
    objective: -1,
    constraints: rows.map(({ limit }, row) => [row, limit] as const),
    variables: costs.map((cost, variable) => {
      const entries = rows.map(({ coefficients }, row): [number, number] => [row, coefficients[variable]]);
      return [variable, [[-1, cost], ...entries]] as const;
    }),
  };
  for (const precision of [1e-12, 1e-10, 1e-8]) {
    const { status, variables } = solve(model, { precision, includeZeroVariables: true, checkCycles: true });
    if (status === "optimal") return variables.map(([, value]) => Math.max(0, value));
  }
  return undefined;
}

/** The constraints that ask for anything. */
const active = (targets: readonly number[]): number[] =>
  targets.flatMap((target, index) => (target > 0 ? [index] : []));

function slacks({ probabilities }: Column, targets: readonly number[]): number[] {
  return active(targets).map((index) => {
    const slack = probabilities[index] - targets[index];
    return Math.abs(slack) <= NOISE ? 0 : slack;
  });
}

function expand(targets: readonly number[], values: readonly number[]): number[] {
  const indices = active(targets);
  return targets.map((_, index) => values[indices.indexOf(index)] ?? 0);
}

/** The weighting of the constraints under which the known policies fall furthest short, and the best margin there. */
export function weakestPoint(
  columns: readonly Column[],
  targets: readonly number[],
): { margin: number; multipliers: number[] } {
  const count = active(targets).length;
  if (count === 0) return { margin: 1, multipliers: targets.map(() => 0) };
  if (count === 1)
    return {
      margin: Math.max(...columns.map((column) => slacks(column, targets)[0])),
      multipliers: expand(targets, [1]),
    };
  const ones = new Array<number>(count).fill(1);
  const rows = columns.map((column) => ({
    coefficients: [1, ...slacks(column, targets).map((slack) => -slack)],
    limit: { min: 1 },
  }));
  const [lifted, ...shares] = optimise(
    "minimize",
    [1, ...ones.map(() => 0)],
    [{ coefficients: [0, ...ones], limit: { equal: 1 } }, ...rows],
  ) ?? [0, ...ones.map(() => 1 / count)];
  return { margin: lifted - 1, multipliers: expand(targets, shares) };
}

function scaled(columns: readonly Column[]): { floor: number; scale: number; gains: number[] } {
  const scores = columns.map(scoreOf).filter(Number.isFinite);
  const scale = Math.max(...scores.map(Math.abs)) || 1;
  const floor = Math.min(...scores) - scale;
  return { floor, scale, gains: columns.map(({ objective, base }) => (objective - floor * base) / scale) };
}

/** The multipliers at which no known policy beats the best lottery of them, and that lottery's value. */
export function nextWeights(
  columns: readonly Column[],
  targets: readonly number[],
  ratio: boolean,
): { value: number; weights: Weights } | undefined {
  const { floor, scale, gains } = scaled(columns);
  const zeroes = active(targets).map(() => 0);
  if (zeroes.length <= 1 && !ratio) {
    const lines = columns.map((column, index) => ({ intercept: gains[index], slope: slacks(column, targets)[0] ?? 0 }));
    const { at, height } = lowestPoint(lines, LARGEST_MULTIPLIER);
    return {
      value: floor + scale * Math.max(0, height),
      weights: { gain: 1, multipliers: expand(targets, [at * scale]), toll: 0 },
    };
  }
  const rows = columns.map((column, index) => ({
    coefficients: [column.base, ...slacks(column, targets).map((slack) => -slack)],
    limit: { min: gains[index] },
  }));
  const cap = { coefficients: [0, ...zeroes.map(() => 1)], limit: { max: LARGEST_MULTIPLIER } };
  const solution = optimise("minimize", [1, ...zeroes], [...rows, cap]);
  if (!solution) return undefined;
  const value = floor + scale * solution[0];
  const multipliers = expand(targets, solution.slice(1)).map((multiplier) => multiplier * scale);
  return { value, weights: { gain: 1, multipliers, toll: ratio ? value : 0 } };
}

export interface Member {
  column: Column;
  weight: number;
}

/** The best lottery among the known policies that meets the targets. */
export function bestLottery(columns: readonly Column[], targets: readonly number[]): Member[] | undefined {
  const table = columns.map((column) => slacks(column, targets));
  const amounts = optimise("maximize", scaled(columns).gains, [
    { coefficients: columns.map(({ base }) => base), limit: { equal: 1 } },
    ...active(targets).map((_, index) => ({
      coefficients: table.map((row) => row[index]),
      limit: { min: -NOISE / 10 },
    })),
  ]);
  const members = amounts?.flatMap((weight, index) => (weight > NOISE ? [{ column: columns[index], weight }] : []));
  const total = members?.reduce((sum, { weight }) => sum + weight, 0) ?? 1;
  return members?.map(({ column, weight }) => ({ column, weight: weight / total }));
}
