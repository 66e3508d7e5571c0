// Exact dynamic programming for a set of dams, one release at a time from the mouth upwards. For dam i above dam j,
// with w the water that a dam holds and x' its next storage:
//
//   H[i](x' of the dams above, w[i], w[j], ...) = max over release of gain + H[j](..., x'[i], w[j] + outflow, ...)
//
// starting from V[t+1] at the mouth. V[t] is the mean of the last table, shifted by each inflow. The cost is
// states x releases x dams. Water may be bought from, and sold to, dams outside the set.
//
// Where a hard rule is judged, the maxima are taken over ranks, so that any dam of the set gives way to it. The values are
// carried along those choices.

import { createWorkspace, type Workspace } from "@headrace/kernels";
import { lastInstant } from "../../model/constraint";
import { regimeCount } from "../../model/uncertainty";
import type { Edge } from "../automata/watch";
import { partOf } from "../sharing";
import { families, mixValues } from "../siblings";
import { type AimedStep, aimStep } from "./aiming";
import { aimTaps, expandAxis, outerSum } from "./axes";
import type { PlannedFrame } from "./frames";
import { edgesFrom, type Joint } from "./joint";
import type { CascadeArrays } from "./layout";
import type { ValleyModel } from "./model";
import type { DamStep } from "./options";
import { payoffsOf } from "./payoffs";
import type { Stage } from "./plan";
import { appraise, inflowsOf, type Prospect } from "./risk";
import { type CascadeOptions, planCascade } from "./shape";
import { sightsOf } from "./sights";
import { fillJobs, type Layers, type Offer, purchaseCosts, runStage, type Terms } from "./stage";

export interface CascadeWeights {
  gain: number;
  multipliers: readonly number[];
  /** The water on the link just below a dam. It is asked only of links that leave or enter the set. */
  offer?(step: number, signal: number, dam: number): Offer;
  /** In place of the final values: by state, a table of values, and under a risk measure one of expected gains. */
  ending?: readonly Layers[];
}

/** The next sweep overwrites them all. */
export interface CascadeTables {
  /** values[instant][state], with an axis of standings times nodes for each member. */
  values: Float64Array[][];
  /** At instant 0, by state and constraint. */
  chances: Float64Array[][];
  /** At instant 0, by state: the expected gain, where the values leave it out. */
  gains?: Float64Array[];
  /** Under `decide: target`, the best joint target, by step and sight. No later sweep changes these. */
  targets?: Float64Array[][];
}

export interface Cascade {
  readonly kernel: "simd" | "plain";
  sweep(weights: CascadeWeights, pause?: (fraction: number) => Promise<void> | undefined): Promise<CascadeTables>;
}

export function createCascade(model: ValleyModel, options: CascadeOptions): Cascade {
  const { problem, joint } = model;
  const regimes = regimeCount(problem);
  const { members: set } = options;
  const dams = set.map((dam) => model.dams[dam]);
  const axesAt = (instant: number): number[] =>
    dams.map(({ watch, lattice }) => watch.standings[instant].length * lattice.size);
  const { shape, helpers, layout } = planCascade(model, options);
  const { frames } = shape;
  const workspace: Workspace<CascadeArrays> = createWorkspace(layout, options.kernel, helpers);
  const { arrays, kernels, split } = workspace;
  const endings = new Float64Array(shape.gathered);
  const watches = [...dams.map(({ watch }) => watch), ...(joint?.watches ?? [])];

  function termsOf(
    { own, below, pays }: Stage,
    { price, signal }: PlannedFrame,
    step: number,
    { offer }: CascadeWeights,
  ): Terms {
    const arrivalCost =
      below !== undefined && pays ? dams[below].steps[step].arrivalCost * problem.grid * problem.grid : 0;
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

  /** The same where the cells together decide the next standing of the joint rules. `laterIn` gives the tables of one. */
  function byJointCell(
    rules: Joint,
    standing: number,
    laterIn: (standing: number) => Layers,
    step: number,
    pays: readonly ((edge: Edge) => number)[],
  ): Layers {
    const parts = dams.map(({ steps }, axis) => steps[step].cells.map(({ node }) => node * rules.strides[set[axis]]));
    const count = outerSum(endings, parts);
    const edgeAt = edgesFrom(rules, step, standing);
    const reached = new Set<number>();
    for (let cell = 0; cell < count; cell++) reached.add(edgeAt(endings[cell]).to);
    const out = arrays.buffers[3].slice(0, pays.length);
    for (const next of reached) {
      for (const [layer, table] of byCell(laterIn(next), step, pays).entries()) {
        for (let cell = 0; cell < count; cell++) {
          const edge = edgeAt(endings[cell]);
          if (edge.to === next) out[layer][cell] = table[cell] + pays[layer](edge);
        }
      }
    }
    return out;
  }

  /** Runs a frame's stages, and returns the last table. */
  function maximise(
    frame: PlannedFrame,
    step: number,
    weights: CascadeWeights,
    cells: Layers,
    shares: readonly number[],
    only?: readonly DamStep[],
  ): Layers {
    return frame.plan.stages.reduce((source, stage, index) => {
      const written = arrays.buffers[index % 2].slice(0, source.length);
      const own = stage.own === undefined ? undefined : (only?.[stage.own] ?? dams[stage.own].steps[step]);
      fillJobs(stage, own, termsOf(stage, frame, step, weights), weights.gain, arrays.jobs);
      runStage(workspace, stage, { ...arrays.jobs, shares }, written, source, arrays.scratch);
      return written;
    }, cells);
  }

  /** Adds a frame's share to the mean of every layer. Under a risk measure, it also keeps each inflow's values apart. */
  function addFrame(frame: PlannedFrame, step: number, last: Layers, out: Layers, prospects: Prospect[][]): void {
    const aim = aimTaps(dams, step, frame, arrays.taps);
    aim(frame.taps);
    split(shape.pieces, (piece) => {
      const { starts, rows, length } = arrays.taps;
      const [first, end] = partOf(rows, piece, shape.pieces);
      const part = { ...arrays.taps, starts: starts.subarray(first), rows: end - first };
      for (const [layer, table] of last.entries()) kernels.addTaps(out[layer].subarray(first * length), table, part);
    });
    for (const { chance, taps } of problem.risk ? inflowsOf(frame) : []) {
      const values = arrays.prospects[prospects.reduce((sum, { length }) => sum + length, 0)].fill(0);
      aim(taps);
      kernels.addTaps(values, last[0], arrays.taps);
      prospects[frame.from].push({ chance, values });
    }
  }

  function clear(tables: Layers): void {
    split(shape.pieces, (piece) => {
      for (const table of tables) kernels.clear(table, ...partOf(table.length, piece, shape.pieces));
    });
  }

  /** Plays one sight of a step under `decide: target`. `cellsOf` gives the next instant's tables in a regime. */
  function playerOf(
    step: number,
    weights: CascadeWeights,
    shares: readonly number[],
    layers: number,
    cellsOf: (regime: number) => Layers,
  ): AimedStep["play"] {
    const tried = arrays.tried.slice(0, layers).map((table) => table.subarray(0, shape.entries[step]));
    const bySight: PlannedFrame[][] = [];
    for (const frame of frames[step]) bySight[frame.signal] = [...(bySight[frame.signal] ?? []), frame];
    return (sight, only) => {
      const prospects: Prospect[] = [];
      clear(tried);
      for (const frame of bySight[sight])
        addFrame(frame, step, maximise(frame, step, weights, cellsOf(frame.to), shares, only), tried, [prospects]);
      if (problem.risk) appraise(tried[0], prospects, problem.risk.tails);
      return tried;
    };
  }

  function fillEnding({ gain, ending }: CascadeWeights): void {
    const { values, chances } = arrays;
    clear([...values[problem.steps], ...chances.flat(2)]);
    for (const [state, table] of values[problem.steps].entries()) {
      const earned = chances[problem.steps % 2][state].at(-1);
      if (ending) table.set(ending[state][0]);
      else
        outerSum(
          table,
          dams.map(({ finalValues }) => finalValues.map((value) => gain * value)),
        );
      if (earned && ending) earned.set(ending[state][1]);
      else if (earned)
        outerSum(
          earned,
          dams.map(({ finalValues }) => finalValues),
        );
    }
  }

  return {
    kernel: kernels.name,
    async sweep(weights, pause) {
      const { values, chances } = arrays;
      const { constraints, risk } = problem;
      const earning = shape.carried > 0 && (weights.gain !== 1 || risk !== undefined);
      const targets: Float64Array[][] | undefined = problem.target ? [] : undefined;
      fillEnding(weights);
      for (let step = problem.steps - 1; step >= 0; step--) {
        const open = [
          ...(earning ? [constraints.length] : []),
          ...[...constraints.keys()].filter((index) => shape.carried > 0 && step < lastInstant(constraints[index])),
        ];
        const { worth, rank, fine } = payoffsOf(model, step, weights);
        const ranked = shape.ranked && watches.some(({ edges }) => edges[step].some(({ hardMiss }) => hardMiss > 0));
        const pays = [
          ...(ranked ? [rank, worth] : [worth]),
          ...open.map(
            (index) => (edge: Edge) => (index === constraints.length ? -fine(edge) : Number(edge.held.includes(index))),
          ),
        ];
        const shares = [...(ranked ? [0, weights.gain] : [0]), Number(earning)];
        const layersAt = (instant: number, state: number): Layers => [
          values[instant][state],
          ...open.map((index) => chances[instant % 2][state][index]),
        ];
        clear(values[step].flatMap((_, state) => layersAt(step, state)));
        const laterIn = (state: number): Layers => {
          const layers = layersAt(step + 1, state);
          return ranked ? [layers[0], ...layers] : layers;
        };
        let latest: { to: number; standing: number; cells: Layers } | undefined;
        const cellsOf = (to: number, from = 0): Layers => {
          const standing = joint ? Math.floor(from / regimes) : 0;
          if (latest?.to === to && latest.standing === standing) return latest.cells;
          const cells = joint?.active[step]
            ? byJointCell(joint, standing, (next) => laterIn(next * regimes + to), step, pays)
            : byCell(laterIn(to), step, pays);
          latest = { to, standing, cells };
          return cells;
        };
        if (targets) {
          targets[step] = await aimStep({
            dams: dams.map(({ steps }) => steps[step]),
            sights: sightsOf(problem, step),
            out: values[step].map((_, state) => layersAt(step, state)),
            tails: risk?.tails,
            play: playerOf(step, weights, shares, pays.length, cellsOf),
            pause: (fraction) => pause?.(1 - (step + 1 - fraction) / problem.steps),
          });
          continue;
        }
        const prospects = values[step].map((): Prospect[] => []);
        for (const [index, frame] of frames[step].entries()) {
          const waiting = pause?.(1 - (step + 1 - index / frames[step].length) / problem.steps);
          if (waiting) await waiting;
          const last = maximise(frame, step, weights, cellsOf(frame.to, frame.from), shares);
          addFrame(frame, step, ranked ? last.slice(1) : last, layersAt(step, frame.from), prospects);
        }
        for (const family of options.mixes ? families(problem, values[step]) : []) {
          const layers = family.map((state) => layersAt(step, state));
          for (const layer of layers[0].keys())
            mixValues(
              problem,
              step,
              layers.map((each) => each[layer].subarray(0, values[step][0].length)),
            );
        }
        if (risk) for (const [state, table] of values[step].entries()) appraise(table, prospects[state], risk.tails);
      }
      return {
        values,
        targets,
        chances: chances[0].map((layers) => layers.slice(0, -1)),
        gains: earning ? chances[0].map((layers) => layers[constraints.length]) : undefined,
      };
    },
  };
}
