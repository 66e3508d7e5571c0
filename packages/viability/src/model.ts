import { type Checkpoint, HeadraceError, type Limits, type Problem, unsupportedFeatures } from "@headrace/core";
import {
  commonDivisor,
  compileLake,
  finalValuesOf,
  gainRange,
  gainReach,
  type LakeModel,
  positionOf,
} from "@headrace/core/tables";

/** Gains are taken as equal within this. */
export const GAIN_NOISE = 1e-7;

export interface Settings {
  kernel?: "simd" | "plain";
  limits?: Partial<Limits>;
  checkpoint: Checkpoint;
}

/** A lake in which any missed constraint forfeits the year, with the ranges of its gains. */
export interface ViabilityModel extends LakeModel {
  /** The position of the initial storage. */
  start: number;
  finalValues: Float64Array;
  /** By instant: bounds on the gain so far, and on the gain to come. */
  past: { least: number[]; most: number[] };
  future: { least: number[]; most: number[] };
  /** The largest amount that divides every step's gain, or 0 if there is none. */
  unit: number;
}

/** Dividing the final values too makes viable gains exact, which is worth a unit this many times smaller. */
const FINER_UNIT = 100;

function unitOf({ steps }: LakeModel, finalValues: Float64Array): number {
  const gains = steps
    .flatMap(({ frames }) => frames)
    .flatMap(({ moves, prices }) =>
      [...prices].flatMap((price) => [...moves.energy].map((energy, row) => price * energy - moves.cost[row])),
    );
  const unit = commonDivisor(gains, 4);
  const finer = commonDivisor([...gains, ...finalValues], 4);
  if (gains.every((gain) => gain === 0)) return finer || 1;
  return FINER_UNIT * finer >= unit ? finer : unit;
}

/** By instant, the most that the rest of the year can earn (sign 1), or a floor under what it earns (sign -1). */
function futureReach({ steps, lattice }: LakeModel, finalValues: Float64Array, sign: 1 | -1): number[] {
  let reach = finalValues.map((value) => sign * value);
  const extremes = [reach];
  for (const { frames, landings } of steps.toReversed()) {
    const earlier = new Float64Array(lattice.size).fill(-Infinity);
    for (const { moves, taps, prices } of frames) {
      const here = new Float64Array(moves.count).fill(-Infinity);
      moves.starts.forEach((cell, row) => {
        const gain = sign * gainRange(prices, moves.energy[row], moves.cost[row])[sign > 0 ? 1 : 0];
        for (let position = 0; position < moves.count; position++) {
          const at = landings[moves.landingOf[cell + position]]?.position;
          if (at !== undefined)
            here[position] = Math.max(here[position], gain + Math.max(reach[Math.floor(at)], reach[Math.ceil(at)]));
        }
      });
      for (const { offset } of taps)
        for (const node of earlier.keys()) earlier[node] = Math.max(earlier[node], here[node + offset]);
    }
    reach = earlier;
    extremes.unshift(reach);
  }
  return extremes.map((values) => sign * values.reduce((a, b) => Math.max(a, b)));
}

export function compileViability(problem: Problem, limits?: Partial<Limits>): ViabilityModel {
  const forfeiting = { ...problem, criterion: { name: "viability", onMiss: () => ({ earlier: 0, later: 0 }) } };
  const unsupported = unsupportedFeatures(forfeiting, ["constraints", "gain-at-stake"]);
  if (unsupported.length > 0)
    throw new HeadraceError("invalid", `Viability cannot handle ${unsupported.join(", nor ")}.`);
  const model = compileLake(forfeiting, limits);
  const start = positionOf(model.lattice, problem.dams[0].storage.initial);
  const finalValues = finalValuesOf(model);
  return {
    ...model,
    start,
    finalValues,
    past: { least: gainReach(model, start, -1).map((loss) => -loss), most: gainReach(model, start, 1) },
    future: { least: futureReach(model, finalValues, -1), most: futureReach(model, finalValues, 1) },
    unit: unitOf(model, finalValues),
  };
}
