import type { Problem } from "../contracts/problem";
import { floorOf } from "../model/dam";
import { idleStep } from "../step/balance";
import { inSteps, volumesOf } from "./lattice";

/** Intervals across the largest lake: enough for one dam, and fewer in a valley, where their counts multiply. */
const INTERVALS = [200, 100, 40];

/** The most intervals in a release; a single lake may have five times as many across it. */
const MOST_INTERVALS = 2000;

/** A grid that holds every volume is worth this many times more intervals, since it makes results exact. */
const EXACT_ALLOWANCE = [5, 2, 1.5];

/** The largest number with so many decimals that divides all the values, or 0 if there is none. */
export function commonDivisor(values: Iterable<number>, decimals: number): number {
  let divisor = 0;
  for (const value of values) {
    const scaled = Math.abs(value) * 10 ** decimals;
    let rest = Math.round(scaled);
    if (Math.abs(rest - scaled) > 1e-6 || rest > 2 ** 50) return 0;
    while (rest > 0) [divisor, rest] = [rest, divisor % rest];
  }
  return divisor / 10 ** decimals;
}

/** The largest of 1, 2, 2.5 and 5 times a power of ten that is at most `limit`. */
export function roundBelow(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2.5, 2].find((digit) => digit * power <= limit * (1 + 1e-9)) ?? 1);
}

/** One dam's work is storages times releases, so a large lake with small turbines gets more of the first. */
function balanced(span: number, flow: number): number {
  return Math.max(Math.sqrt(2 * span * flow) / INTERVALS[0], flow / MOST_INTERVALS, span / (5 * MOST_INTERVALS));
}

/** The most that a grid is stretched or shrunk to pass through a level. */
const STRETCH = 0.2;

/**
 * Between two nodes a level is blurred, and a policy then keeps up to a grid step more water than it needs. So one
 * lake's grid is moved to put a node on its first level, a hair to the side on which the constraint holds.
 */
export function throughLevel(
  { dams: [dam], constraints }: Pick<Problem, "dams" | "constraints">,
  grid: number,
): number {
  const floor = floorOf(dam);
  for (const { automaton, instants } of constraints) {
    for (const level of automaton.levels ?? []) {
      const nodes = inSteps(level - floor, grid);
      if (Number.isInteger(nodes) && nodes > 0) return grid;
      if (Math.round(nodes) < 1 || Math.abs(nodes / Math.round(nodes) - 1) > STRETCH) continue;
      const missAt = (storage: number): number =>
        instants.reduce(
          (sum, instant) => sum + (automaton.miss?.(automaton.initial, idleStep(instant, storage)) ?? 0),
          0,
        );
      const side = missAt(level + grid / 100) > missAt(level - grid / 100) ? -1 : 1;
      return Number((((level - floor) / Math.round(nodes)) * (1 + side * 1e-9)).toPrecision(11));
    }
  }
  return grid;
}

/** A volume step for a study that gives none: one that holds every volume if that is affordable, else a round one. */
export function defaultGrid(problem: Pick<Problem, "dams" | "outcomes" | "constraints">): number {
  const { dams, constraints } = problem;
  const crowding = Math.min(dams.length, INTERVALS.length) - 1;
  const span =
    Math.max(...dams.map((dam) => Math.max(...dam.storage.max) - floorOf(dam))) ||
    Math.max(...dams.flatMap((dam) => dam.release.max)) ||
    1;
  const inflow = problem.outcomes
    .flat()
    .flatMap(({ inflows }) => inflows)
    .reduce(
      (most, { volumes }) =>
        Math.max(
          most,
          volumes.reduce((a, b) => a + b),
        ),
      0,
    );
  const outlets = dams.flatMap(({ release, gates }) => release.max.map((most, step) => most + (gates?.[step] ?? 0)));
  const flow = Math.min(Math.max(...outlets), span + inflow);
  const wanted =
    dams.length > 1 ? Math.max(span / INTERVALS[crowding], flow / MOST_INTERVALS) : balanced(span, flow || span);
  const levels = constraints.flatMap(({ dam, automaton }) =>
    (automaton.levels ?? []).map((level) => level - floorOf(dams[dam])),
  );
  const volumes = [...volumesOf(problem)];
  const divisor = [[...volumes, ...levels], volumes]
    .map((values) => commonDivisor(values, 3))
    .find((candidate) => candidate * EXACT_ALLOWANCE[crowding] >= wanted);
  const grid = divisor ? divisor * roundBelow(Math.min(1, (2 * wanted) / divisor)) : roundBelow(1.25 * wanted);
  const round = Number(grid.toPrecision(12));
  return divisor || dams.length > 1 ? round : throughLevel(problem, round);
}
