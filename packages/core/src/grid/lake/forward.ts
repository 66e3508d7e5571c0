// Evaluates the policy of a sweep exactly, by pushing the distribution of its states through the year. A policy that
// remembers a rounded gain is evaluated as it is: beside each state's probability goes the true gain that it carries.

import type { GainMass, Workspace } from "@headrace/kernels";
import { isRatio } from "../../model/criterion";
import { regimeChances } from "../../model/uncertainty";
import { verdictsOf } from "../automata/watch";
import { deposit } from "../lattice";
import { families, mixMasses } from "../siblings";
import { serves } from "./moves";
import { credit, type Evaluation, type Pass, settleLandings } from "./pass";
import { spreadTargets } from "./target-forward";
import { aimRows, fillGainMoves, fillGainTable, type Valuation } from "./valuation";
import type { LakeArrays } from "./workspace";

function spread({ valuation: { model }, arrays, kernels, result, step, from, to }: Pass, standing: number): void {
  const { frames, positions } = model.steps[step];
  const edges = model.watch.edges[step];
  const edgeOf = model.watch.edgeOf[step][standing];
  const { cells, line } = arrays;
  if (from[standing].mass.every((mass) => mass === 0)) return;
  frames.forEach((each, index) => {
    if (!serves(model, step, standing, each)) return;
    const {
      moves: { landingOf, width },
      taps,
    } = each;
    const frame = arrays.frames[step][index];
    line.mass.fill(0, 0, width);
    cells.fill(0, 0, landingOf.length);
    for (const { offset, weight } of taps)
      kernels.addScaled(line.mass, offset, from[standing].mass, 0, weight, model.lattice.size);
    const gain = kernels.spreadMass(cells, line.mass, frame.choices[standing], frame.rows, frame);
    result.expectedGain += gain;
    result.objective += model.watch.standings[step][standing].shares[step] * gain;
    // Neighbouring cells mostly share their edge, which is credited once for each run of them.
    let edge = edges[edgeOf[0]];
    let run = 0;
    for (let cell = 0; cell < landingOf.length; cell++) {
      const mass = cells[cell];
      if (mass === 0) continue;
      const landing = landingOf[cell];
      if (edges[edgeOf[landing]] !== edge) {
        credit(result, edge, run);
        edge = edges[edgeOf[landing]];
        run = 0;
      }
      run += mass;
      const position = positions[landing];
      if ((position | 0) === position) to[edge.to].mass[position] += mass;
      else deposit(to[edge.to].mass, position, 1, 0, mass);
    }
    credit(result, edge, run);
  });
}

function spreadByGain(pass: Pass, standing: number): void {
  const { valuation, arrays, kernels, result, step, from } = pass;
  const { model, axis } = valuation;
  const { gainMoves, gainTable, landed, line } = arrays;
  const shape = arrays.shapes[step];
  const count = axis.count[step];
  const share = model.watch.standings[step][standing].shares[step];
  fillGainTable(valuation, step, standing, shape, gainTable);
  landed.mass.fill(0);
  landed.earned.fill(0);
  model.steps[step].frames.forEach((frame, index) => {
    if (!serves(model, step, standing, frame)) return;
    const { moves, taps, prices, ...reach } = frame;
    const { weights } = arrays.frames[step][index];
    for (let position = reach.from; position < reach.to; position++) {
      if (position === reach.from || moves.varies)
        fillGainMoves(valuation, step, standing, moves, position, prices, gainMoves);
      line.mass.fill(0, 0, count);
      line.earned.fill(0, 0, count);
      for (const { offset, weight } of taps) {
        const node = position - offset;
        if (node < 0 || node >= model.lattice.size) continue;
        kernels.addScaled(line.mass, 0, from[standing].mass, node * count, weight, count);
        kernels.addScaled(line.earned, 0, from[standing].earned, node * count, weight, count);
      }
      aimRows(moves, position, shape, gainMoves.origins);
      result.expectedGain += kernels.spreadByGain(landed, line, gainTable, gainMoves, weights, count, share);
    }
  });
  settleLandings(pass, standing, landed);
}

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

function bank(result: Evaluation, mass: Float64Array, gains: Float64Array, share: number): void {
  let gain = 0;
  for (let node = 0; node < gains.length; node++) gain += mass[node] * gains[node];
  result.expectedGain += gain;
  result.objective += share * gain;
}

/** Years that the policy remembers alike are scored at their mean gain, so this part of the evaluation is not exact. */
function bankScores(
  { model, axis }: Valuation,
  result: Evaluation,
  standing: number,
  { mass, earned }: GainMass,
  finalValues: Float64Array,
): void {
  const { steps, criterion } = model.problem;
  const { lost, weight, shares } = model.watch.standings[steps][standing];
  const [held, count] = [verdictsOf(model.problem, lost), axis.count[steps]];
  for (let entry = 0; entry < finalValues.length * count; entry++) {
    if (mass[entry] === 0) continue;
    const left = finalValues[Math.floor(entry / count)];
    const counted = earned[entry] / mass[entry] + shares[steps] * left;
    result.expectedGain += mass[entry] * left;
    result.objective += mass[entry] * weight * (criterion.score?.(counted, held) ?? counted);
  }
}

function clear(masses: GainMass[]): GainMass[] {
  for (const { mass, earned } of masses) {
    mass.fill(0);
    earned.fill(0);
  }
  return masses;
}

export function evaluate(
  valuation: Valuation,
  workspace: Workspace<LakeArrays>,
  finalValues: Float64Array,
): Evaluation {
  const { model, axis } = valuation;
  const { problem, watch, start } = model;
  const { masses } = workspace.arrays;
  const probabilities = problem.constraints.map(() => 0);
  const result: Evaluation = { objective: 0, expectedGain: 0, probabilities, base: 0, typicalGain: [] };
  credit(result, watch.start, 1);
  clear(masses[0]);
  for (const [regime, chance] of regimeChances(problem, 0).entries()) {
    if (watch.standings[0][0].atStake) deposit(masses[0][regime].mass, start, axis.count[0], -axis.first[0], chance);
    else deposit(masses[0][regime].mass, start, 1, 0, chance);
  }

  // Where every gain counts and no multiplier is left to earn, a value table already holds the expected gain.
  const direct = valuation.weights.gain === 1 && valuation.tie.gain === 0;
  for (let step = 0; step < problem.steps; step++) {
    const [from, to] = [masses[step % 2], clear(masses[1 - (step % 2)])];
    const pass: Pass = { arrays: workspace.arrays, kernels: workspace.kernels, valuation, result, step, from, to };
    let mass = 0;
    let earned = 0;
    for (const family of problem.regimes ? families(problem, watch.standings[step]) : []) {
      const { atStake, settled } = watch.standings[step][family[0]];
      if (direct && settled && !atStake) continue;
      for (const part of ["mass", "earned"] as const)
        mixMasses(
          model.known,
          step,
          family.map((standing) => from[standing][part]),
        );
    }
    for (const [standing, { atStake, settled, regime }] of watch.standings[step].entries()) {
      if (atStake) {
        mass += sum(from[standing].mass);
        earned += sum(from[standing].earned);
      }
      if (direct && settled && !atStake) bank(result, from[standing].mass, valuation.values[step][standing], 1);
      else if (!model.targets) (atStake ? spreadByGain : spread)(pass, standing);
      else if (regime === 0) spreadTargets(pass, model.targets[step], standing);
    }
    result.typicalGain[step] = mass > 0 ? earned / mass : 0;
  }

  watch.standings[problem.steps].forEach(({ shares, weight, atStake }, standing) => {
    const ending = masses[problem.steps % 2][standing];
    if (atStake) bankScores(valuation, result, standing, ending, finalValues);
    else bank(result, ending.mass, finalValues, shares[problem.steps]);
    result.base += weight * sum(ending.mass);
  });
  result.typicalGain[problem.steps] = result.typicalGain[problem.steps - 1];
  if (!isRatio(problem.criterion)) result.base = 1;
  result.probabilities = probabilities.map((probability) => Math.min(1, probability));
  return result;
}
