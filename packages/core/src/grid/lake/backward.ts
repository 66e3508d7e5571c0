// One step of the Bellman recursion, for storage x, standing q and, where it is at stake, the gain so far s:
//
//   V[t](x, q, s) = E over inflow and price of max over release of
//                   multipliers of the constraints now sure to hold + V[t+1](x', q', keep * (s + share * gain))
//
// Where nothing is at stake V is s + V(x, q), and s is left out. Storage and inflow matter only through their sum,
// so the maximum is taken once for each sum and price, and each inflow then adds a shifted copy of it.

import { BLOCK, type Workspace } from "@headrace/kernels";
import { verdictsOf } from "../automata/watch";
import { partOf } from "../sharing";
import { mixValues } from "../siblings";
import { serves } from "./moves";
import { stepTargetsBack } from "./target-values";
import { aimRows, fillCells, fillGainMoves, fillGainTable, shareOf, type Valuation } from "./valuation";
import type { LakeArrays } from "./workspace";

export function fillFinalValues(valuation: Valuation, finalValues: Float64Array): void {
  const { model, weights, axis, tie } = valuation;
  const { steps, criterion } = model.problem;
  model.watch.standings[steps].forEach(({ atStake, weight, shares, lost }, standing) => {
    const toll = weight * weights.toll;
    const values = valuation.values[steps][standing];
    if (!atStake) {
      const share = shareOf(valuation, steps, standing);
      for (let node = 0; node < values.length; node++) values[node] = share * finalValues[node] - toll;
      return;
    }
    const [held, count] = [verdictsOf(model.problem, lost), axis.count[steps]];
    for (let entry = 0; entry < values.length; entry++) {
      const left = finalValues[Math.floor(entry / count)];
      const counted = (axis.first[steps] + (entry % count)) * axis.spacing + shares[steps] * left;
      values[entry] = weights.gain * weight * (criterion.score?.(counted, held) ?? counted) + tie.gain * left - toll;
    }
  });
}

/** Steps back the siblings of one standing, and leaves their tables by the regime of the step before. */
export function stepFamilyBack(
  valuation: Valuation,
  workspace: Workspace<LakeArrays>,
  step: number,
  family: readonly number[],
): void {
  const { known, targets } = valuation.model;
  if (targets) stepTargetsBack(valuation, targets[step], step, family, workspace.arrays.aimed[step]);
  else for (const standing of family) stepBack(valuation, workspace, step, standing);
  if (known.regimes)
    mixValues(
      known,
      step,
      family.map((standing) => valuation.values[step][standing]),
    );
}

function stepBack(valuation: Valuation, workspace: Workspace<LakeArrays>, step: number, standing: number): void {
  const { model } = valuation;
  const { arrays, kernels, split } = workspace;
  const values = valuation.values[step][standing].fill(0);
  if (model.watch.standings[step][standing].atStake) {
    stepBackByGain(valuation, workspace, step, standing);
    return;
  }
  const share = shareOf(valuation, step, standing);
  model.steps[step].frames.forEach((each, index) => {
    if (!serves(model, step, standing, each)) return;
    const { moves, from, to, taps } = each;
    const frame = arrays.frames[step][index];
    fillCells(valuation, step, standing, moves, arrays.cells);
    split(arrays.gains.length, (piece) => {
      const skipped = Math.floor(from / BLOCK);
      const [first, end] = partOf(Math.ceil(to / BLOCK) - skipped, piece, arrays.gains.length);
      const { line, cells, gains } = arrays;
      kernels.chooseReleases(
        line.mass,
        frame.choices[standing],
        cells,
        frame.rows,
        frame,
        share,
        gains[piece],
        BLOCK * (skipped + first),
        BLOCK * (skipped + end),
      );
    });
    for (const { offset, weight } of taps)
      kernels.addScaled(values, 0, arrays.line.mass, offset, weight, values.length);
  });
}

function stepBackByGain(
  valuation: Valuation,
  { arrays, kernels }: Workspace<LakeArrays>,
  step: number,
  standing: number,
): void {
  const { model, axis } = valuation;
  const { gainMoves, gainTable, line } = arrays;
  const values = valuation.values[step][standing];
  const count = axis.count[step];
  fillGainTable(valuation, step, standing, arrays.shapes[step], gainTable);
  model.steps[step].frames.forEach((frame, index) => {
    if (!serves(model, step, standing, frame)) return;
    const { moves, from, to, taps, prices } = frame;
    for (let position = from; position < to; position++) {
      if (position === from || moves.varies)
        fillGainMoves(valuation, step, standing, moves, position, prices, gainMoves);
      aimRows(moves, position, arrays.shapes[step], gainMoves.origins);
      kernels.chooseByGain(line.mass, gainTable, gainMoves, arrays.frames[step][index].weights, count);
      for (const { offset, weight } of taps) {
        const node = position - offset;
        if (node >= 0 && node < model.lattice.size)
          kernels.addScaled(values, node * count, line.mass, 0, weight, count);
      }
    }
  });
}
