// A plain dynamic programme on storage alone that keeps some miss, in hm3, as small as it can, and then earns the most.
import type { Step } from "../../model/state";
import { regimeCount } from "../../model/uncertainty";
import { interpolate } from "../lattice";
import { mixValues } from "../siblings";
import { finalValuesOf, type LakeModel } from "./model";
import { firstFrames, gainOf, gainRange, type Moves } from "./moves";
import { meanWorths, type Sight, type Targets, targetWorth } from "./targets";

/** A hm3 of miss outweighs this many hm3 at their best use. */
const MISS_RATIO = 1000;

export type Miss = (step: Step) => number;

/** Values by instant, regime of the step before and storage node, and the weight of a hm3 of miss. */
export type GuideTables = { weight: number; values: Float64Array[][] };

export interface Guide {
  /** The score of a row from a position, or -Infinity if it cannot be taken. */
  score(step: number, regime: number, moves: Moves, position: number, row: number, price: number): number;
  /** The first row with the best score. */
  choose(step: number, regime: number, moves: Moves, position: number, price: number): number;
  /** Under `decide: target`: the mean score of a row from a storage node, given the regime that is known. */
  scoreTarget(step: number, sight: Sight, regime: number, node: number, row: number, price: number): number;
  /** The score of a true step. */
  appraise(record: Step & { gain: number }, regime: number): number;
}

/** Far more than one hm3 can earn, by a release or in the final value. */
export function missWeight(model: LakeModel): number {
  const finalValues = finalValuesOf(model);
  let slope = 0;
  for (let node = 1; node < finalValues.length; node++) {
    slope = Math.max(slope, Math.abs(finalValues[node] - finalValues[node - 1]) / model.lattice.grid);
  }
  for (const frame of model.steps.flatMap(({ frames }) => frames)) {
    const { moves } = frame;
    for (let row = 1; row < moves.releases.length; row++) {
      const [least, most] = gainRange(frame, row);
      slope = Math.max(slope, Math.max(most, -least) / (moves.releases[row] + moves.gates[row]));
    }
  }
  return MISS_RATIO * (slope || 1e-9);
}

export function createGuide(
  { steps, positionAt, targets = [] }: LakeModel,
  miss: Miss,
  { weight, values }: GuideTables,
): Guide {
  const landed: Float64Array[][] = steps.map(() => []);
  const worthOf = (step: Step, regime: number): number =>
    interpolate(values[step.instant][regime], 0, positionAt(step.instant, step.storage)) - weight * miss(step);
  const landedIn = (step: number, regime: number): Float64Array => {
    landed[step][regime] ??= new Float64Array(steps[step].landings.map((landing) => worthOf(landing, regime)));
    return landed[step][regime];
  };
  const means = new Map<Sight, Float64Array[]>();
  const score: Guide["score"] = (step, regime, moves, position, row, price) => {
    const landing = moves.landingOf[moves.starts[row] + position];
    return landing < 0 ? -Infinity : landedIn(step, regime)[landing] + gainOf(moves, row, position, price);
  };
  return {
    score,
    choose(step, regime, moves, position, price) {
      let choice = 0;
      let best = -Infinity;
      for (let row = 0; row < moves.starts.length; row++) {
        const value = score(step, regime, moves, position, row, price);
        if (value > best) {
          best = value;
          choice = row;
        }
      }
      return choice;
    },
    scoreTarget(step, sight, regime, node, row, price) {
      const later = means.get(sight) ?? meanWorths(targets[step], sight, (each) => landedIn(step, each));
      means.set(sight, later);
      return targetWorth(targets[step], sight, regime, later, 1, node, row, price);
    },
    appraise: (record, regime) => worthOf(record, regime) + record.gain,
  };
}

function addTargets(guide: Guide, targets: Targets, step: number, values: readonly Float64Array[]): void {
  for (const sight of targets.sights) {
    for (const regime of sight.regimes) {
      for (let node = 0; node < targets.nodes; node++) {
        for (const [outcome, price] of sight.prices.entries()) {
          let best = -Infinity;
          for (let row = 0; row < targets.rows; row++)
            best = Math.max(best, guide.scoreTarget(step, sight, regime, node, row, price));
          values[regime][node] += sight.weights[outcome] * best;
        }
      }
    }
  }
}

/** With `foresee`, later misses count too. Without it, only each step's own does, as with a rule curve. A target always foresees. */
export function solveGuide(model: LakeModel, miss: Miss, foresee: boolean): GuideTables {
  const { problem, lattice, steps } = model;
  const byRegime = (make: () => Float64Array): Float64Array[] => Array.from({ length: regimeCount(problem) }, make);
  const values = [
    ...steps.map(() => byRegime(() => new Float64Array(lattice.size))),
    byRegime(() => finalValuesOf(model)),
  ];
  const tables = { weight: missWeight(model), values };
  const guide = createGuide(model, miss, tables);
  for (let step = steps.length - 1; step >= 0; step--) {
    const [frames, { landings }] = [firstFrames(steps[step]), steps[step]];
    if (model.targets) addTargets(guide, model.targets[step], step, values[step]);
    for (const { regime, moves, from, to, taps, prices, weights } of model.targets ? [] : frames) {
      const later = (landing: number): number => interpolate(values[step + 1][regime], 0, landings[landing].position);
      const expected = new Float64Array(moves.count);
      for (let position = from; position < to; position++) {
        prices.forEach((price, outcome) => {
          const row = guide.choose(step, regime, moves, position, price);
          const value = foresee
            ? guide.score(step, regime, moves, position, row, price)
            : later(moves.landingOf[moves.starts[row] + position]) + gainOf(moves, row, position, price);
          expected[position] += weights[outcome] * value;
        });
      }
      for (const { offset, weight } of taps) {
        for (let node = 0; node < lattice.size; node++) values[step][regime][node] += weight * expected[node + offset];
      }
    }
    mixValues(model.known, step, values[step]);
  }
  return tables;
}
