// Exact dynamic programming for a set of dams, one release at a time from the mouth upwards. For dam i above dam j,
// with w the water that a dam holds and x' its next storage:
//
//   H[i](x' of the dams above, w[i], w[j], ...) = max over release of gain + H[j](..., x'[i], w[j] + outflow, ...)
//
// starting from V[t+1] at the mouth. V[t] is the mean of the last table, shifted by each inflow. The cost is
// states x releases x dams. Water may be bought from, and sold to, dams outside the set.
import { type Allocator, createWorkspace, type Workspace, workspaceBytes } from "@headrace/kernels";
import { type Edge, rewardOf } from "../automata/watch";
import { checkSize, type Limits } from "../limits";
import { lastInstant } from "../problem";
import { aimTaps, expandAxis, outerSum, rowLength } from "./axes";
import { type CascadeFrame, type PlannedFrame, planFrame } from "./frames";
import { type CascadeArrays, type CascadeShape, layOut } from "./layout";
import type { ValleyModel } from "./model";
import { type Member, product, type Stage } from "./plan";
import { describeStates, operationsOf } from "./size";
import { fillJobs, type Layers, type Offer, purchaseCosts, runStage, type Terms } from "./stage";

export type { CascadeFrame };

export interface CascadeOptions {
  /** Dam indices, in the model's order. */
  members: readonly number[];
  /** By step. */
  frames: readonly (readonly CascadeFrame[])[];
  /** Also works out each constraint's probability. The information must then have one state. */
  carry?: boolean;
  kernel?: "simd" | "plain";
  limits?: Partial<Limits>;
  /** What to suggest if it is too large. */
  cure: string;
}

export interface CascadeWeights {
  gain: number;
  multipliers: readonly number[];
  /** The water on the link just below a dam. It is asked only of links that leave or enter the set. */
  offer?(step: number, signal: number, dam: number): Offer;
}

export interface Cascade {
  readonly kernel: "simd" | "plain";
  /** values[instant][information], with an axis of standings times nodes for each member. `chances` are at instant 0, and so are the expected `gains` if the weight of the gain is 0. The next sweep overwrites them all. */
  sweep(
    weights: CascadeWeights,
    pause?: (fraction: number) => Promise<void> | undefined,
  ): Promise<{ values: Float64Array[][]; chances: Float64Array[]; gains?: Float64Array }>;
}

function membersOf({ dams, above, problem }: ValleyModel, set: readonly number[], step: number): Member[] {
  return set.map((dam) => {
    const { lowest, capacity, turbines, water, outflow, slots, cells } = dams[dam].steps[step];
    const { downstream = -1, arrivalCost } = problem.dams[dam];
    const outside = above[dam].filter((other) => !set.includes(other));
    return {
      ...{ dam, lowest, capacity, turbines, water, outflow, slots, arrivalCost },
      below: set.includes(downstream) ? set.indexOf(downstream) : undefined,
      nodes: dams[dam].lattice.size,
      cells: cells.length,
      supply: outside.length > 0 ? outside.reduce((sum, other) => sum + dams[other].steps[step].outflow, 0) : undefined,
    };
  });
}

export function createCascade(model: ValleyModel, options: CascadeOptions): Cascade {
  const { problem } = model;
  const { members: set } = options;
  const dams = set.map((dam) => model.dams[dam]);
  const axesAt = (instant: number): number[] =>
    dams.map(({ watch, lattice }) => watch.standings[instant].length * lattice.size);
  const frames = options.frames.map((list, step) => {
    const members = membersOf(model, set, step);
    return list.flatMap((frame) => planFrame(frame, members, problem.grid)).sort((a, b) => a.to - b.to);
  });
  const entries = [...frames.keys(), problem.steps].map((instant) => product(axesAt(instant)));
  const cellsAt = (step: number): number =>
    dams.every(({ steps }) => steps[step].plain)
      ? 0
      : product(axesAt(step + 1).map((size, index) => Math.max(size, dams[index].steps[step].cells.length)));
  const shape: CascadeShape = {
    frames,
    entries,
    states: [1, ...frames.map((list) => list[list.length - 1].to + 1)],
    cells: Math.max(...frames.map((_, step) => cellsAt(step))),
    rows: Math.max(...frames.map((_, step) => entries[step] / rowLength(dams, step))),
    carried: options.carry && problem.constraints.length > 0 ? problem.constraints.length + 1 : 0,
  };
  const layout = (allocate: Allocator): CascadeArrays => layOut(shape, allocate);
  const cause = describeStates(dams.map(({ lattice }) => lattice.size));
  checkSize(
    problem,
    {
      bytes: workspaceBytes(layout),
      operations: operationsOf(frames, Math.max(0, shape.carried - 1)),
      cause,
      cure: options.cure,
    },
    options.limits,
  );
  const { arrays, kernels }: Workspace<CascadeArrays> = createWorkspace(layout, options.kernel);

  function termsOf(
    { own, below, pays }: Stage,
    { price, signal }: PlannedFrame,
    step: number,
    { offer }: CascadeWeights,
  ): Terms {
    const arrivalCost = below !== undefined && pays ? dams[below].dam.arrivalCost * problem.grid * problem.grid : 0;
    if (own === undefined) {
      const outside = model.above[set[below as number]].filter((dam) => !set.includes(dam));
      return {
        gains: purchaseCosts(outside.flatMap((dam) => offer?.(step, signal, dam) ?? [])).map((cost) => -cost),
        sale: 0,
        arrivalCost,
      };
    }
    const leaves = below === undefined && dams[own].dam.downstream !== undefined;
    const { gains } = dams[own].steps[step].atPrice(price);
    return { gains, sale: leaves ? (offer?.(step, signal, set[own]).price ?? 0) : 0, arrivalCost };
  }

  /** The next instant's tables by cell. The last expansion lands in the third buffer, which stages leave alone. */
  function byCell(later: Layers, step: number, pays: readonly ((edge: Edge) => number)[]): Layers {
    const sizes = axesAt(step + 1);
    const axes = [...dams.keys()].filter((axis) => !dams[axis].steps[step].plain);
    return axes.reduce((source, axis, index) => {
      const out = arrays.buffers[index === axes.length - 1 ? 2 : index % 2].slice(0, source.length);
      const { cells } = dams[axis].steps[step];
      for (const [layer, table] of source.entries()) expandAxis(out[layer], table, sizes, axis, cells, pays[layer]);
      sizes[axis] = cells.length;
      return out;
    }, later);
  }

  function addFrame(frame: PlannedFrame, step: number, weights: CascadeWeights, cells: Layers, out: Layers): void {
    const last = frame.plan.stages.reduce((source, stage, index) => {
      const written = arrays.buffers[index % 2].slice(0, source.length);
      fillJobs(
        stage,
        stage.own === undefined ? undefined : dams[stage.own].steps[step],
        termsOf(stage, frame, step, weights),
        weights.gain,
        arrays.jobs,
      );
      runStage(kernels, stage, { ...arrays.jobs, earning: weights.gain !== 1 }, written, source, arrays.scratch);
      return written;
    }, cells);
    aimTaps(dams, step, frame, arrays.taps);
    for (const [layer, table] of last.entries()) kernels.addTaps(out[layer], table, arrays.taps);
  }

  return {
    kernel: kernels.name,
    async sweep(weights, pause) {
      const { values, chances } = arrays;
      const { constraints } = problem;
      for (const table of values[problem.steps])
        outerSum(
          table,
          dams.map(({ finalValues }) => finalValues.map((value) => weights.gain * value)),
        );
      for (const table of chances.flat()) table.fill(0);
      const earning = shape.carried > 0 && weights.gain !== 1 ? [constraints.length] : [];
      for (const index of earning)
        outerSum(
          chances[problem.steps % 2][index],
          dams.map(({ finalValues }) => finalValues),
        );
      for (let step = problem.steps - 1; step >= 0; step--) {
        const open = [
          ...earning,
          ...[...constraints.keys()].filter((index) => shape.carried > 0 && step < lastInstant(constraints[index])),
        ];
        const pays = [
          (edge: Edge) => rewardOf(weights.multipliers, edge),
          ...open.map((index) => (edge: Edge) => Number(edge.held.includes(index))),
        ];
        const layersAt = (instant: number, state: number): Layers => [
          values[instant][state],
          ...open.map((index) => chances[instant % 2][index]),
        ];
        for (const state of values[step].keys()) for (const table of layersAt(step, state)) table.fill(0);
        let cells: Layers = [];
        for (const [index, frame] of frames[step].entries()) {
          const waiting = pause?.(1 - (step + 1 - index / frames[step].length) / problem.steps);
          if (waiting) await waiting;
          if (frame.to !== frames[step][index - 1]?.to) cells = byCell(layersAt(step + 1, frame.to), step, pays);
          addFrame(frame, step, weights, cells, layersAt(step, frame.from));
        }
      }
      return { values, chances: chances[0].slice(0, -1), gains: earning.length > 0 ? chances[0].at(-1) : undefined };
    },
  };
}
