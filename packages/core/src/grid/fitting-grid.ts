// The default grid comes from the largest volumes of a study. Here it is made finer where it would lose a small one,
// and coarser where the solver could not take it.
import { hasFeature } from "../contracts/features";
import type { Problem } from "../contracts/problem";
import type { Solver } from "../contracts/solver";
import { HeadraceError } from "../errors";
import { lastInstant } from "../model/constraint";
import { splitProblem } from "../release-first/problem";
import { rehearse } from "../step/rehearsal";
import { checkEngineSize } from "./create-engine";
import { commonDivisor, roundBelow, throughLevel } from "./default-grid";
import { detailFor, ENDING, plantDetail } from "./detail";
import { crowdingRule } from "./lake/rule-size";
import { lakeSize } from "./lake/size";
import { latticeOf, tableLattice, volumesOf } from "./lattice";
import { checkSize, DEFAULT_LIMITS, type Size } from "./limits";
import { detailsOf } from "./resolution";
import { usualSweeps } from "./sharing";
import { flowBytes, outlineValley } from "./valley/model";
import { slotsOf } from "./valley/slots";

/** Bytes to come down to, once a grid has to be changed. Each 32 bytes of earnings are a call of a plugin. */
const COMFORTABLE = { flows: 9e8, earnings: 2e8 };

/** Operations a sweep for each point of the gain so far, where a target has gains at stake. */
const TARGETS_AT_STAKE = 3e6;

/** Ways from a state to a landing, for rules that remember a flow. Each probability to meet multiplies the sweeps over them. */
const TRANSITIONS = 6e6;

const MOST_CHANGES = 8;

/** Intervals across the largest lake that are kept rather than save time, and rather than fit at all. */
const INTERVALS = { accurate: 30, fewest: 8 };

/** Operations a sweep to spend on a finer grid: for the dams alone, and for each with the one below it. */
const AFFORDABLE = { alone: 3e7, paired: 3e9 };

/** Operations in all for a valley under `decide: target`, which can only be solved whole. */
const TARGET_WORK = 3e10;

/** A volume of fewer grid steps than this is nearly lost. */
const NEARLY_LOST = 3;

type Fits = (problem: Problem) => boolean;

const tidied = (grid: number): number => Number(grid.toPrecision(12));

const coarser = (grid: number): number =>
  tidied([1.25, 2, 2.5].map((factor) => roundBelow(factor * grid)).find((next) => next > grid * 1.01) ?? 2 * grid);

const intervalsOn = ({ dams }: Problem, grid: number): number =>
  Math.max(...dams.map((dam) => latticeOf(dam, grid).size)) - 1;

/**
 * What the tables of the constraints that read flows would take. They have a landing for each release from each state,
 * which on a real record is a hundred times what a level needs. `reads` is by constraint.
 */
function bytesOf(problem: Problem, reads: readonly number[]): number {
  const { dams, outcomes, constraints } = problem;
  const detailAt = (dam: number, step: number): number => {
    const open = constraints.map((each, index) => (each.dam === dam && step < lastInstant(each) ? reads[index] : 0));
    return detailFor(
      problem,
      dam,
      step,
      open.reduce((all, fields) => all | fields, 0),
    );
  };
  const stepsOf = (dam: number): number[] => [...outcomes.keys()].filter((step) => detailAt(dam, step) & ~ENDING);
  if (dams.every((_, dam) => stepsOf(dam).length === 0)) return 0;
  if (dams.length === 1) return lakeSize(problem, stepsOf(0), (step) => detailAt(0, step)).bytes;
  const { reaches } = outlineValley(problem);
  return dams.reduce((total, _, dam) => {
    const lattice = tableLattice(problem, dams[dam]);
    return stepsOf(dam).reduce((sum, step) => {
      const detail = detailAt(dam, step) | plantDetail(problem, dam, step);
      return sum + flowBytes(slotsOf(problem, dam, step, lattice, reaches[dam][step], detail), reaches[dam][step]);
    }, total);
  }, 0);
}

/** The least that any solver with tables needs for a valley: each dam together with the one below it. */
function pairedSize(problem: Problem): Size & { alone: number } {
  const { dams, grid, outcomes } = problem;
  const { size, reaches } = outlineValley(problem);
  const nodes = dams.map((dam) => latticeOf(dam, grid).size);
  let { bytes, operations } = size;
  for (const [dam, { downstream }] of dams.entries()) {
    if (downstream === undefined) continue;
    for (const [step, blocks] of outcomes.entries()) {
      const prices = blocks.reduce((sum, block) => sum + block.prices.length, 0);
      const releases = reaches[dam][step].turbines + reaches[downstream][step].turbines;
      bytes += 8 * nodes[dam] * nodes[downstream];
      operations += nodes[dam] * nodes[downstream] * prices * releases;
    }
  }
  return { ...size, bytes, operations, alone: size.operations };
}

function isAffordable(problem: Problem, fits: Fits): boolean {
  // Room for half the step keeps a sweep well under the solver's limit, which is many minutes of work.
  if (!fits({ ...problem, grid: problem.grid / 2 })) return false;
  if (problem.dams.length === 1) return lakeSize(problem).operations <= AFFORDABLE.alone;
  const { alone, operations } = pairedSize(problem);
  return alone <= AFFORDABLE.alone && operations <= AFFORDABLE.paired;
}

/** The grid that resolves the most of the small volumes at a fair cost. One that it cannot resolve refines nothing. */
function refined(problem: Problem, fits: Fits): number {
  // One lake's engine takes its limits as they are, and only needs a few nodes.
  const alone = problem.dams.length === 1;
  const divisor = commonDivisor(volumesOf(problem), 3);
  // With more than two dams the work grows so fast that only a volume which is nearly lost is worth it.
  const enough = problem.dams.length > 2 ? NEARLY_LOST : Infinity;
  const wanted = detailsOf(problem)
    .filter(({ volume }) => volume < enough * problem.grid)
    .flatMap(({ volume, steps }) =>
      [1, 2, 4].map((fewer) => volume / Math.max(1, Math.min(alone ? 4 : steps, steps / fewer))),
    );
  // A grid that holds every volume rounds none of them.
  const grids = wanted
    .filter((grid) => grid < problem.grid)
    .map((grid) => tidied(divisor >= grid / 2 ? divisor * roundBelow(Math.min(1, grid / divisor)) : roundBelow(grid)));
  let best = problem.grid;
  for (const grid of [...new Set(grids)].sort((a, b) => b - a)) {
    if (!isAffordable({ ...problem, grid }, fits)) break;
    best = grid;
  }
  return best;
}

function withRoomForFlows(problem: Problem): number {
  const reads = problem.constraints.length > 0 ? rehearse(problem) : [];
  let { grid } = problem;
  if (bytesOf(problem, reads) <= DEFAULT_LIMITS.memory * 1e6) return grid;
  for (let change = 0; change < MOST_CHANGES && bytesOf({ ...problem, grid }, reads) > COMFORTABLE.flows; change++)
    grid = coarser(grid);
  return grid;
}

function withRoomForStates(problem: Problem): number {
  let { grid } = problem;
  const priced = problem.constraints.filter(({ probability, most }) => probability > 0 || most).length;
  const room = TRANSITIONS / Math.max(1, priced) ** 2;
  const isCrowded = (): boolean => crowdingRule({ ...problem, grid }, room) !== undefined;
  while (problem.dams.length === 1 && intervalsOn(problem, coarser(grid)) >= INTERVALS.accurate && isCrowded())
    grid = coarser(grid);
  return grid;
}

/** The finest grid that fits. If none does, the problem's own, so that the refusal is about a sensible one. */
function withinLimits(problem: Problem, fits: Fits): number {
  let { grid } = problem;
  while (!fits({ ...problem, grid })) {
    grid = coarser(grid);
    if (intervalsOn(problem, grid) < INTERVALS.fewest) return problem.grid;
  }
  // A coarse grid blurs a level, so a lake that has one keeps a grid that fitted from the start.
  const hurried = problem.dams.length === 1 && (grid > problem.grid || problem.constraints.length === 0);
  const isSlow = (): boolean => lakeSize({ ...problem, grid }).earnings > COMFORTABLE.earnings;
  while (hurried && isSlow() && intervalsOn(problem, coarser(grid)) >= INTERVALS.accurate) grid = coarser(grid);
  const atStake = problem.target && problem.dams.length === 1 && hasFeature(problem, "gain-at-stake");
  const isLong = (): boolean => lakeSize({ ...problem, grid }).byGain > TARGETS_AT_STAKE;
  while (atStake && isLong() && intervalsOn(problem, coarser(grid)) >= INTERVALS.accurate) grid = coarser(grid);
  return grid;
}

function checkAnySolver(problem: Problem): void {
  if (problem.dams.length === 1 || problem.risk || problem.endless) checkEngineSize(splitProblem(problem));
  else if (problem.target) checkEngineSize(problem, { limits: { operations: TARGET_WORK / usualSweeps(problem) } });
  else checkSize(problem, pairedSize(problem));
}

/** A default grid, changed to suit the study's small volumes and the limits of its solver, if it names one. */
export function fittingGrid(problem: Problem, solver?: Pick<Solver, "check">): number {
  const fits: Fits = (tried) => {
    try {
      if (solver) solver.check?.(tried);
      else checkAnySolver(tried);
      return true;
    } catch (error) {
      if (!(error instanceof HeadraceError)) throw error;
      // No grid cures any other fault, and solving reports it.
      return error.code !== "too-large";
    }
  };
  const fine = withRoomForStates({ ...problem, grid: refined(problem, fits) });
  const grid = withinLimits({ ...problem, grid: withRoomForFlows({ ...problem, grid: fine }) }, fits);
  if (grid === problem.grid || problem.dams.length > 1) return grid;
  const stretched = throughLevel(problem, grid);
  return fits({ ...problem, grid: stretched }) ? stretched : grid;
}
