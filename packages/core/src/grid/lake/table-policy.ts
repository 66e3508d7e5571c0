import type { GainMoves } from "@headrace/kernels";
import type { Policy } from "../../contracts/policy";
import { isRatio } from "../../model/criterion";
import { gainAt } from "../../step/gain";
import { matchStandings } from "../automata/stored";
import type { Weights } from "../engine";
import type { GainAxis } from "./gain-axis";
import { type LakeModel, missOf } from "./model";
import type { Moves } from "./moves";
import { createLakePolicy, type LakeMemory, type LakeRule } from "./policy";
import {
  fillCells,
  fillGainMoves,
  fillGainTable,
  gainTableShape,
  keptNode,
  shareOf,
  type TieBreak,
  type Valuation,
  worthOfLanding,
} from "./valuation";
import { ratioWorth, tableWorth } from "./worth";

/** A sweep's result as a policy file holds it. */
export type LakeTables = {
  weights: Weights;
  tie: TieBreak;
  axis: GainAxis;
  typicalGain: number[];
  /** The label of each of `values`. */
  standings: string[][];
  values: Float64Array[][];
};

type Chooser = (position: number, price: number, tally: number) => number | undefined;

/** By halving, in an ascending list; -1 if it is not there. */
function indexIn(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let high = sorted.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value ? low : -1;
}

/** Repeats `chooseReleases` for one position. Choices at the study's own prices are kept. */
function plainChooser(valuation: Valuation, step: number, standing: number, moves: Moves): Chooser {
  const { starts, varies, energy, cost } = moves;
  const stride = varies ? moves.width : 1;
  const cells = new Float64Array(moves.landingOf.length);
  fillCells(valuation, step, standing, moves, cells);
  const share = shareOf(valuation, step, standing);
  const { regime } = valuation.model.watch.standings[step][standing];
  const prices = valuation.model.steps[step].frames.flatMap((frame) =>
    frame.moves === moves && frame.regime === regime ? [...frame.prices] : [],
  );
  const known = Float64Array.from(new Set(prices)).sort();
  const choices = new Int32Array(known.length * moves.count).fill(-1);
  return (position, price) => {
    const outcome = indexIn(known, price);
    const entry = outcome * moves.count + position;
    if (outcome >= 0 && choices[entry] >= 0) return choices[entry];
    let choice = 0;
    let best = -Infinity;
    for (let row = 0, at = varies ? position : 0; row < starts.length; row++, at += stride) {
      const value = cells[starts[row] + position] + share * gainAt(price, energy[at], cost[at]);
      if (value > best) {
        best = value;
        choice = row;
      }
    }
    if (outcome >= 0) choices[entry] = choice;
    return choice;
  };
}

/** Repeats the choice of `spreadByGain` for one position and gain. Its table covers the study's own prices only. */
function gainChooser(valuation: Valuation, step: number, standing: number, moves: Moves, table: Float64Array): Chooser {
  const { model, axis } = valuation;
  const { margin, stride } = gainTableShape(model, axis, step);
  const rows = moves.starts.length;
  const byPrice = new Map<number, GainMoves>();
  for (const frame of model.steps[step].frames) {
    for (const price of frame.moves === moves ? frame.prices : []) {
      const [fractions, bonuses, gains] = [0, 0, 0].map(() => new Float64Array(rows));
      const gainMoves = { rows, origins: new Int32Array(0), shifts: new Int32Array(rows), fractions, bonuses, gains };
      fillGainMoves(valuation, step, standing, moves, 0, [price], gainMoves);
      byPrice.set(price, gainMoves);
    }
  }
  return (position, price, tally) => {
    const gainMoves = byPrice.get(price);
    if (!gainMoves) return undefined;
    if (moves.varies) fillGainMoves(valuation, step, standing, moves, position, [price], gainMoves);
    const { shifts, fractions, bonuses } = gainMoves;
    let choice = 0;
    let best = -Infinity;
    for (let row = 0; row < rows; row++) {
      const landing = moves.landingOf[moves.starts[row] + position];
      if (landing < 0) continue;
      const at = landing * stride + margin + shifts[row] + tally - axis.first[step];
      const value = table[at] + fractions[row] * (table[at + 1] - table[at]) + bonuses[row];
      if (value > best) {
        best = value;
        choice = row;
      }
    }
    return choice;
  };
}

/** For each of a step's moves, made when it is first asked. */
function choosersOf(valuation: Valuation, step: number, standing: number): (moves: Moves) => Chooser {
  const { model, axis } = valuation;
  const { moves: all, landings } = model.steps[step];
  const made = new Array<Chooser>(all.length);
  let table: Float64Array | undefined;
  if (model.watch.standings[step][standing].atStake) {
    const shape = gainTableShape(model, axis, step);
    table = new Float64Array(shape.stride * landings.length);
    fillGainTable(valuation, step, standing, shape, table);
  }
  return (moves) => {
    const index = all.length === 1 ? 0 : all.indexOf(moves);
    made[index] ??= table
      ? gainChooser(valuation, step, standing, moves, table)
      : plainChooser(valuation, step, standing, moves);
    return made[index];
  };
}

function tableRule(valuation: Valuation): LakeRule {
  const { model, axis, tie, weights } = valuation;
  const { standings } = model.watch;
  const choosers: ((moves: Moves) => Chooser)[][] = model.steps.map(() => []);
  return {
    start: (instant, standing) => (instant > 0 && standings[instant][standing].atStake ? undefined : 0),
    choose({ standing, tally }, step, moves, position, price) {
      choosers[step][standing] ??= choosersOf(valuation, step, standing);
      return choosers[step][standing](moves)(position, price, tally);
    },
    outlook({ standing, tally }, step, edge, record) {
      const { atStake, shares } = standings[step][standing];
      const position = model.positionAt(step + 1, record.storage);
      const counted = shares[step] * record.gain;
      const worth = atStake
        ? worthOfLanding(valuation, step, edge, position, tally * axis.spacing + counted)
        : worthOfLanding(valuation, step, edge, position, 0) + weights.gain * counted;
      return tie.gain ? worth + tie.gain * record.gain - tie.miss * missOf(model.problem, record) : worth;
    },
    tally({ standing, tally }, step, edge, record) {
      if (!standings[step + 1][edge.to].atStake) return 0;
      const nodes = (standings[step][standing].shares[step] * record.gain) / axis.spacing;
      return keptNode(axis, step + 1, edge, tally + Math.round(nodes));
    },
  };
}

/** The policy that is greedy for a sweep's tables. */
export function tablePolicy(model: LakeModel, tables: LakeTables, misses: Float64Array[]): Policy<LakeMemory> {
  const { standings } = model.watch;
  const values = standings.map((row, instant) =>
    matchStandings(row, tables.standings[instant], tables.values[instant]),
  );
  const valuation: Valuation = { model, weights: tables.weights, tie: tables.tie, axis: tables.axis, values, misses };
  const worth = (isRatio(model.problem.criterion) ? ratioWorth : tableWorth)(valuation, tables.typicalGain);
  return {
    ...createLakePolicy(model, tableRule(valuation)),
    worth: (instant, [storage], regime) => worth(instant, model.positionAt(instant, storage), regime),
  };
}
