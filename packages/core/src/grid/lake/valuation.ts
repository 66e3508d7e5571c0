import type { GainMoves } from "@headrace/kernels";
import { type Edge, rewardOf } from "../automata/watch";
import type { Weights } from "../engine";
import { interpolate } from "../lattice";
import type { GainAxis } from "./gain-axis";
import type { LakeModel } from "./model";
import { gainOf, type Moves, stepGainRange } from "./moves";

/** Weights too small to change a real preference. They settle ties: first the smallest miss, then the most gain. */
export type TieBreak = { gain: number; miss: number };

/**
 * Value tables, and all that is needed to weigh a move against them. The sweep and the policy both go through these
 * functions, so the policy makes exactly the choices that the sweep evaluated.
 */
export interface Valuation {
  model: LakeModel;
  weights: Weights;
  tie: TieBreak;
  axis: GainAxis;
  /** values[instant][standing], by storage node; with gains at stake, by node and then gain node, that gain included. */
  values: Float64Array[][];
  /** The miss of each landing, by step; empty when no tie is broken. */
  misses: Float64Array[];
}

/** What a unit of the step's gain is worth, in a standing with no gains at stake. */
export function shareOf({ model, weights, tie }: Valuation, step: number, standing: number): number {
  return weights.gain * model.watch.standings[step][standing].shares[step] + tie.gain;
}

/** Reads a table by storage node and gain node, at any storage position and gain. */
export function readByGain(
  valuation: Valuation,
  instant: number,
  standing: number,
  position: number,
  gain: number,
): number {
  const { axis, weights } = valuation;
  const values = valuation.values[instant][standing];
  const count = axis.count[instant];
  const wanted = gain / axis.spacing - axis.first[instant];
  const along = Math.max(0, Math.min(count - 1, wanted));
  const node = Math.floor(position);
  let value = interpolate(values, node * count, along);
  if (position > node) value += (position - node) * (interpolate(values, (node + 1) * count, along) - value);
  // Without a score the value's slope is between 0 and 1, so these two extensions never fall under it.
  return wanted > along && !valuation.model.problem.criterion.score
    ? value + weights.gain * (wanted - along) * axis.spacing
    : value;
}

/** The worth of ending a step along an edge, with `counted` as the gain still at stake. */
export function worthOfLanding(
  valuation: Valuation,
  step: number,
  edge: Edge,
  position: number,
  counted: number,
): number {
  const { model, weights, values } = valuation;
  const later = model.watch.standings[step + 1][edge.to].atStake
    ? readByGain(valuation, step + 1, edge.to, position, edge.keep * counted)
    : weights.gain * edge.keep * counted + interpolate(values[step + 1][edge.to], 0, position);
  return later + rewardOf(weights.multipliers, edge);
}

/** Fills `cells` with the worth of each cell of some moves, from a standing with no gains at stake. */
export function fillCells(
  valuation: Valuation,
  step: number,
  standing: number,
  moves: Moves,
  cells: Float64Array,
): void {
  const { model, weights, tie } = valuation;
  const { positions } = model.steps[step];
  const edges = model.watch.edges[step];
  const edgeOf = model.watch.edgeOf[step][standing];
  const later = valuation.values[step + 1];
  const misses = valuation.misses[step];
  const { landingOf } = moves;
  let edge = -1;
  let reward = 0;
  let values = later[0];
  for (let cell = 0; cell < landingOf.length; cell++) {
    const landing = landingOf[cell];
    if (landing < 0) {
      cells[cell] = -Infinity;
      continue;
    }
    if (edge !== edgeOf[landing]) {
      edge = edgeOf[landing];
      reward = rewardOf(weights.multipliers, edges[edge]);
      values = later[edges[edge].to];
    }
    const position = positions[landing];
    const node = position | 0;
    const low = values[node];
    cells[cell] = (node === position ? low : low + (position - node) * (values[node + 1] - low)) + reward;
    if (misses) cells[cell] -= tie.miss * misses[landing];
  }
}

/** The shape of a step's table by landing and gain: entry 0 of a landing is `margin` nodes below the axis. */
export interface GainTableShape {
  margin: number;
  stride: number;
}

export function gainTableShape({ steps }: LakeModel, axis: GainAxis, step: number): GainTableShape {
  const [least, most] = stepGainRange(steps[step]);
  const margin = Math.ceil(-least / axis.spacing) + 1;
  return { margin, stride: margin + axis.count[step] + Math.ceil(most / axis.spacing) + 2 };
}

/** Fills `table` with the worth of each landing at each gain, from a standing with gains at stake. */
export function fillGainTable(
  valuation: Valuation,
  step: number,
  standing: number,
  { margin, stride }: GainTableShape,
  table: Float64Array,
): void {
  const { model, axis, tie, weights } = valuation;
  const lowest = axis.first[step] - margin;
  model.steps[step].landings.forEach(({ position }, landing) => {
    const edge = model.watch.edges[step][model.watch.edgeOf[step][standing][landing]];
    const penalty = tie.miss * (valuation.misses[step]?.[landing] ?? 0);
    const origin = landing * stride;
    if (edge.keep === 0 || !model.watch.standings[step + 1][edge.to].atStake) {
      const base = worthOfLanding(valuation, step, edge, position, 0) - penalty;
      const slope = weights.gain * edge.keep * axis.spacing;
      for (let entry = 0; entry < stride; entry++) table[origin + entry] = base + slope * (lowest + entry);
      return;
    }
    const extra = rewardOf(weights.multipliers, edge) - penalty;
    const values = valuation.values[step + 1][edge.to];
    const count = axis.count[step + 1];
    const direct = edge.keep === 1 && Number.isInteger(position);
    for (let entry = 0; entry < stride; entry++) {
      const node = lowest + entry - axis.first[step + 1];
      table[origin + entry] =
        extra +
        (direct && node >= 0 && node < count
          ? values[position * count + node]
          : readByGain(valuation, step + 1, edge.to, position, edge.keep * (lowest + entry) * axis.spacing));
    }
  });
}

/** Fills in how far each row moves the gain so far at each price, from a position. */
export function fillGainMoves(
  { model, axis, tie }: Valuation,
  step: number,
  standing: number,
  moves: Moves,
  position: number,
  prices: ArrayLike<number>,
  out: GainMoves,
): void {
  const share = model.watch.standings[step][standing].shares[step];
  out.rows = moves.starts.length;
  for (let outcome = 0, move = 0; outcome < prices.length; outcome++) {
    for (let row = 0; row < out.rows; row++, move++) {
      const gain = gainOf(moves, row, position, prices[outcome]);
      const nodes = (share * gain) / axis.spacing;
      out.shifts[move] = Math.floor(nodes);
      out.fractions[move] = nodes - Math.floor(nodes);
      out.bonuses[move] = tie.gain * gain;
      out.gains[move] = gain;
    }
  }
}

/** Points each row at its landing in the gain table, as seen from one position. */
export function aimRows(
  { starts, landingOf }: Moves,
  position: number,
  shape: GainTableShape,
  origins: Int32Array,
): void {
  for (let row = 0; row < starts.length; row++) {
    const landing = landingOf[starts[row] + position];
    origins[row] = landing < 0 ? -1 : landing * shape.stride + shape.margin;
  }
}

/** The gain node, counted from gain 0, that a policy remembers after an edge. */
export function keptNode({ first, count }: GainAxis, instant: number, edge: Edge, node: number): number {
  return Math.max(first[instant], Math.min(first[instant] + count[instant] - 1, Math.round(edge.keep * node)));
}
