// Evaluates the policy exactly, by pushing the distribution of storage, standing and remembered need through the year.
import type { Checkpoint } from "@headrace/core";
import {
  deposit,
  type Edge,
  type Frame,
  families,
  followTarget,
  type Guide,
  gainOf,
  mixMasses,
  regimeChances,
  serves,
} from "@headrace/core/tables";
import { chanceAt, nodesOf } from "./axis";
import { aimMoves, fillTable, possibleRows, type Sweeper, weighTargets } from "./sweep";
import { preferredTargets } from "./target";

export interface Evaluation {
  /** Of meeting the need as the policy remembers it, which is never less than the true need. */
  chance: number;
  expectedGain: number;
  probabilities: number[];
  /** By instant, the mean need node of the years not yet lost. */
  typicalNeed: number[];
}

interface Pass {
  sweeper: Sweeper;
  guide: Guide;
  result: Evaluation;
  step: number;
  /** By standing: by storage node and need node, or by storage node alone if the standing is forfeit. */
  from: Float64Array[];
  to: Float64Array[];
}

/** The need that a policy remembers: one past either end of the axis is kept at that end. */
export const keptEntry = (count: number, entry: number): number => Math.max(0, Math.min(count - 1, entry));

function credit({ probabilities }: Evaluation, { held }: Edge, mass: number): void {
  for (const constraint of held) probabilities[constraint] += mass;
}

function spreadLost({ sweeper: { model }, guide, result, step, from, to }: Pass, standing: number): void {
  const { frames, landings } = model.steps[step];
  for (const frame of frames) {
    if (!serves(model, step, standing, frame)) continue;
    const { regime, moves, taps, prices, weights } = frame;
    for (let position = 0; position < moves.count; position++) {
      const mass = taps.reduce(
        (sum, { offset, weight }) =>
          sum + (position - offset < model.lattice.size ? weight * (from[standing][position - offset] ?? 0) : 0),
        0,
      );
      for (const [outcome, price] of mass > 0 ? prices.entries() : []) {
        const row = guide.choose(step, regime, moves, position, price);
        const landing = moves.landingOf[moves.starts[row] + position];
        const edge = model.watch.edges[step][model.watch.edgeOf[step][standing][landing]];
        const moved = mass * weights[outcome];
        result.expectedGain += moved * gainOf(moves, row, position, price);
        credit(result, edge, moved);
        deposit(to[edge.to], landings[landing].position, 1, 0, moved);
      }
    }
  }
}

/** The possible rows, best first by the guide. The kernel takes the first of equal chances, so this settles ties. */
function preferredRows(guide: Guide, step: number, frame: Frame, position: number, outcome: number): number[] {
  const scores = frame.moves.releases.map((_, row) =>
    guide.score(step, frame.regime, frame.moves, position, row, frame.prices[outcome]),
  );
  return possibleRows(frame, position).sort((a, b) => scores[b] - scores[a]);
}

function spreadOpen(pass: Pass, standing: number): void {
  const { sweeper, guide, result, step, from } = pass;
  const { model, axis, arrays, kernels } = sweeper;
  const { massLine, landed, table, moves } = arrays;
  const count = axis.count[step];
  fillTable(sweeper, step, standing);
  landed.fill(0);
  model.steps[step].frames.forEach((frame, index) => {
    if (!serves(model, step, standing, frame)) return;
    for (let position = frame.from; position < frame.to; position++) {
      massLine.fill(0);
      for (const { offset, weight } of frame.taps) {
        const node = position - offset;
        if (node >= 0 && node < model.lattice.size)
          kernels.addScaled(massLine, 0, from[standing], node * count, weight, count);
      }
      for (const outcome of frame.prices.keys()) {
        aimMoves(sweeper, step, frame, position, outcome, preferredRows(guide, step, frame, position, outcome), "down");
      }
      result.expectedGain += kernels.spreadByNeed(landed, massLine, table, moves, arrays.weights[step][index], count);
    }
  });
  settleLandings(pass, standing, landed);
}

/** Under `decide: target`, for all the siblings of a standing that is forfeit. */
function spreadLostTargets({ sweeper: { model }, guide, result, step, from, to }: Pass, family: number): void {
  const { watch, steps, targets = [] } = model;
  for (const sight of targets[step].sights) {
    for (const known of sight.regimes) {
      for (let node = 0; node < model.lattice.size; node++) {
        const mass = from[family + known][node];
        for (const [outcome, price] of mass > 0 ? sight.prices.entries() : []) {
          const [row] = preferredTargets(guide, step, sight, known, node, price);
          followTarget(targets[step], sight, known, node, (regime, moves, position, chance) => {
            const landing = moves.landingOf[moves.starts[row] + position];
            const edge = watch.edges[step][watch.edgeOf[step][family + regime][landing]];
            const moved = mass * sight.weights[outcome] * chance;
            result.expectedGain += moved * gainOf(moves, row, position, price);
            credit(result, edge, moved);
            deposit(to[edge.to], steps[step].landings[landing].position, 1, 0, moved);
          });
        }
      }
    }
  }
}

/** The same for one that is open. */
function spreadOpenTargets(pass: Pass, family: number): void {
  const { sweeper, guide, result, step, from } = pass;
  const { model, axis, arrays } = sweeper;
  const { steps, targets = [] } = model;
  const { margin, stride } = arrays.shapes[step];
  const landed = targets[step].hidden.map(() => new Float64Array(stride * steps[step].landings.length));
  const weigh = weighTargets(sweeper, step, family, "down");
  const count = axis.count[step];
  const [choices, best] = [new Uint16Array(count), new Float32Array(count)];
  for (const sight of targets[step].sights) {
    for (let node = 0; node < model.lattice.size; node++) {
      const masses = sight.regimes.map((known) => from[family + known].subarray(node * count, (node + 1) * count));
      const present = masses.map((row) => Int32Array.from(row.keys()).filter((entry) => row[entry] > 0));
      for (const [outcome, price] of present.some(({ length }) => length > 0) ? sight.prices.entries() : []) {
        const chancesIn = weigh(sight, node, price);
        for (const [index, known] of sight.regimes.entries()) {
          const [chances, entries, mass] = [chancesIn(known), present[index], masses[index]];
          best.fill(-1);
          for (const row of preferredTargets(guide, step, sight, known, node, price)) {
            for (let at = 0; at < entries.length; at++) {
              if (chances[row * count + entries[at]] <= best[at]) continue;
              best[at] = chances[row * count + entries[at]];
              choices[at] = row;
            }
          }
          followTarget(targets[step], sight, known, node, (regime, moves, position, chance) => {
            const [out, weight] = [landed[regime], sight.weights[outcome] * chance];
            let earned = 0;
            // Neighbouring needs mostly share their row.
            for (let at = 0, row = -1, gain = 0, origin = 0; at < entries.length; at++) {
              if (choices[at] !== row) {
                row = choices[at];
                gain = gainOf(moves, row, position, price);
                origin =
                  (moves.landingOf[moves.starts[row] + position] * stride + margin - nodesOf(axis, gain, "down")) | 0;
              }
              out[origin + entries[at]] += weight * mass[entries[at]];
              earned += weight * mass[entries[at]] * gain;
            }
            result.expectedGain += earned;
          });
        }
      }
    }
  }
  for (const [regime, masses] of landed.entries()) settleLandings(pass, family + regime, masses);
}

function settleLandings(
  { sweeper: { model, axis, arrays }, result, step, to }: Pass,
  standing: number,
  landed: Float64Array,
): void {
  const { margin, stride } = arrays.shapes[step];
  const count = axis.count[step + 1];
  const shift = axis.first[step] - margin - axis.first[step + 1];
  let [open, needs] = [0, 0];
  model.steps[step].landings.forEach(({ position }, landing) => {
    const edge = model.watch.edges[step][model.watch.edgeOf[step][standing][landing]];
    const { forfeit } = model.watch.standings[step + 1][edge.to];
    let total = 0;
    for (let entry = 0; entry < stride; entry++) {
      const mass = landed[landing * stride + entry];
      if (mass === 0) continue;
      total += mass;
      if (forfeit) continue;
      deposit(to[edge.to], position, count, keptEntry(count, entry + shift), mass);
      needs += mass * keptEntry(count, entry + shift);
    }
    credit(result, edge, total);
    if (forfeit) deposit(to[edge.to], position, 1, 0, total);
    else open += total;
  });
  if (open > 0) result.typicalNeed[step + 1] = axis.first[step + 1] + Math.round(needs / open);
}

/** The sweeper holds the tables of a sweep that rounded down. `need` is the node of the target. */
export async function evaluate(
  sweeper: Sweeper,
  guide: Guide,
  need: number,
  checkpoint: Checkpoint,
): Promise<Evaluation> {
  const { model, axis, arrays } = sweeper;
  const { watch, finalValues } = model;
  const { length: steps } = model.steps;
  const probabilities = model.problem.constraints.map(() => 0);
  const result: Evaluation = { chance: 0, expectedGain: 0, probabilities, typicalNeed: axis.first.map(() => need) };
  const depth = (instant: number, standing: number): number =>
    watch.standings[instant][standing].forfeit ? 1 : axis.count[instant];
  credit(result, watch.start, 1);
  for (const [regime, chance] of regimeChances(model.problem, 0).entries())
    deposit(
      arrays.masses[0][regime].fill(0),
      model.start,
      depth(0, 0),
      keptEntry(depth(0, 0), need - axis.first[0]),
      chance,
    );

  for (let step = 0; step < steps; step++) {
    await checkpoint("evaluating the policy", step / steps);
    const to = arrays.masses[1 - (step % 2)].map((mass) => mass.fill(0));
    const pass: Pass = { sweeper, guide, result, step, from: arrays.masses[step % 2], to };
    for (const family of families(model.problem, watch.standings[step]))
      mixMasses(
        model.known,
        step,
        family.map((standing) => pass.from[standing]),
      );
    for (const [standing, { forfeit, regime }] of watch.standings[step].entries()) {
      if (!model.targets) (forfeit ? spreadLost : spreadOpen)(pass, standing);
      else if (regime === 0) (forfeit ? spreadLostTargets : spreadOpenTargets)(pass, standing);
    }
  }
  for (const [standing, table] of arrays.values[steps].entries()) {
    const count = depth(steps, standing);
    const masses = arrays.masses[steps % 2][standing];
    for (let node = 0; node < finalValues.length; node++) {
      for (let entry = 0; entry < count; entry++) {
        result.expectedGain += masses[node * count + entry] * finalValues[node];
        result.chance += masses[node * count + entry] * chanceAt(axis, steps, table, node, axis.first[steps] + entry);
      }
    }
  }
  return {
    ...result,
    chance: Math.min(1, result.chance),
    probabilities: probabilities.map((each) => Math.min(1, each)),
  };
}
