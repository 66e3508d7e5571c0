import type { Problem } from "../../contracts/problem";
import type { Dam } from "../../model/dam";
import { networkOf } from "../../model/network";
import { settingsOf } from "../../step/balance";
import { formatNumber } from "../../wording";
import { plantDetail } from "../detail";
import { withEnoughDetail } from "../earnings";
import { inSteps, tableLattice } from "../lattice";
import { checkSize, type Limits, type Size } from "../limits";
import { drawsOnWater, rowsVary } from "./block-rows";
import { compileDam, type DamTables } from "./dam";
import { openingsOf } from "./gates";
import { type Joint, jointOf } from "./joint";
import { type Reach, reachOf } from "./reach";
import { checkValleyRules } from "./scope";
import { type Slots, slotsOf } from "./slots";

const OPTION_BYTES = 12;
const LANDING_BYTES = 240;
const ROW_BYTES = 48;
const STEP_BYTES = 300;

/** What one step of a dam takes when a constraint reads its flows. */
export const flowBytes = ({ each, water }: Slots, reach: Reach): number => {
  const { amounts, releases } = openingsOf(reach, reach.capacity - reach.lowest + 1);
  return (LANDING_BYTES + OPTION_BYTES) * each * (water + 1) * (reach.turbines + 1 + amounts * releases);
};

/** For one amount of water, what a dam's options and their rows take, counted in options. */
function optionsFor(problem: Problem, dam: Dam, step: number, reach: Reach, nodes: number): number {
  const { amounts, releases } = openingsOf(reach, nodes);
  const opened = problem.target ? amounts * releases : amounts;
  if (!rowsVary(problem, dam, step)) return 1 + Math.min(reach.turbines, problem.target ? Infinity : nodes) + opened;
  const splits = problem.target || drawsOnWater(problem, { dam, step }) ? amounts * releases : 0;
  const row = (problem.blocks ? ROW_BYTES + STEP_BYTES : ROW_BYTES) / OPTION_BYTES;
  return (1 + row) * (1 + reach.turbines) + opened + row * splits;
}

/** Dams in a tree, each as tables of its own. Its size grows with their number, not with their product. */
export interface ValleyModel {
  problem: Problem;
  /** Upstream first. */
  order: readonly number[];
  /** By dam, the dams just above it. */
  above: number[][];
  dams: DamTables[];
  /** The rules over several dams, if there are any. */
  joint?: Joint;
}

/**
 * Inflows of several dams in whole grid steps, as a few outcomes with the same means. Running totals are rounded with
 * one shared threshold, so the water of the whole set is off by less than one step.
 */
export function roundedInflows(volumes: readonly number[], grid: number): { offsets: number[]; weight: number }[] {
  let total = 0;
  const totals = volumes.map((volume) => {
    total = inSteps(total + inSteps(volume, grid), 1);
    return total;
  });
  const cuts = [...new Set([0, 1, ...totals.map((sum) => Math.ceil(sum) - sum)])].sort((a, b) => a - b);
  return cuts.slice(1).flatMap((cut, index) => {
    const rounded = totals.map((sum) => Math.floor(sum + (cut + cuts[index]) / 2));
    return cut - cuts[index] < 1e-12
      ? []
      : [{ offsets: rounded.map((sum, dam) => sum - (rounded[dam - 1] ?? 0)), weight: cut - cuts[index] }];
  });
}

type Outline = Omit<ValleyModel, "dams"> & {
  reaches: Reach[][];
  /** Those that each dam needs for its gains, whatever its constraints are. */
  slots: Slots[][];
  size: Size;
};

/** How much water each dam can see, and what its tables will take, before any is built. */
export function outlineValley(problem: Problem): Outline {
  const { dams, grid, outcomes } = problem;
  const { order, above } = networkOf(dams);
  const slots: Slots[][] = dams.map(() => []);
  const reaches: Reach[][] = [];
  let [options, widest] = [0, 0];
  for (const dam of order) {
    const lattice = tableLattice(problem, dams[dam]);
    const settings = settingsOf(problem, dams[dam]);
    reaches[dam] = outcomes.map((blocks, step) => {
      const inflow = blocks
        .flatMap(({ inflows }) => inflows)
        .reduce((most, { volumes }) => Math.max(most, Math.ceil(inSteps(volumes[dam], grid))), 0);
      const arrivals = above[dam].reduce((sum, other) => sum + reaches[other][step].outflow, 0);
      const reach = reachOf(settings[step], lattice, inflow, arrivals);
      slots[dam][step] = slotsOf(problem, dam, step, lattice, reach, plantDetail(problem, dam, step));
      const rows = optionsFor(problem, dams[dam], step, reach, lattice.size);
      const { each, water } = slots[dam][step];
      options += (water + 1) * rows * each + ((reach.water + 1) * LANDING_BYTES) / OPTION_BYTES;
      widest = Math.max(widest, reach.water + 1);
      return reach;
    });
  }
  const size = {
    bytes: OPTION_BYTES * options,
    operations: options,
    cause: `up to ${formatNumber(widest)} amounts of water at one dam`,
  };
  return { problem, order, above, reaches, slots, size };
}

export function compileValley(problem: Problem, limits?: Partial<Limits>): ValleyModel {
  checkValleyRules(problem);
  return withEnoughDetail(() => buildValley(problem, limits));
}

function buildValley(problem: Problem, limits?: Partial<Limits>): ValleyModel {
  const { reaches, slots: _, size, ...outline } = outlineValley(problem);
  checkSize(problem, size, limits);
  const dams = problem.dams.map((_, index) =>
    compileDam(problem, index, reaches[index], (step, slots) => {
      size.bytes += flowBytes(slots, reaches[index][step]);
      checkSize(problem, { ...size, cause: `${size.cause}, with a constraint that reads the flows of a step` }, limits);
    }),
  );
  const lattices = dams.map(({ lattice }) => lattice);
  return { ...outline, dams, joint: jointOf(problem, lattices) };
}
