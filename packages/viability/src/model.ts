import {
  type Checkpoint,
  type Constraint,
  type Feature,
  HeadraceError,
  type Limits,
  PLANT_FEATURES,
  type Problem,
  unsupportedFeatures,
} from "@headrace/core";
import {
  commonDivisor,
  compileLake,
  finalValuesOf,
  gainAt,
  gainRange,
  gainReach,
  type LakeModel,
  splitProblem,
  stepGainRange,
} from "@headrace/core/tables";

/** Gains are taken as equal within this. */
export const GAIN_NOISE = 1e-7;

export const SUPPORTED: readonly Feature[] = [
  "constraints",
  "hard-rules",
  "rule-costs",
  "most-probable",
  ...PLANT_FEATURES,
  "gates",
  "blocks",
  "target",
  "regimes",
  "release-first",
  "discount",
];

export interface Settings {
  kernel?: "simd" | "plain";
  limits?: Partial<Limits>;
  checkpoint: Checkpoint;
}

/** A lake in which any missed constraint forfeits the year, with the ranges of its gains. */
export interface ViabilityModel extends LakeModel {
  finalValues: Float64Array;
  /** By instant: bounds on the gain so far, and on the gain to come. */
  past: { least: number[]; most: number[] };
  future: { least: number[]; most: number[] };
  /** The largest amount that divides every step's gain, or 0 if there is none. */
  unit: number;
}

/** Dividing the final values too makes viable gains exact, which is worth a unit this many times smaller. */
const FINER_UNIT = 100;

function* gainsOf({ steps }: LakeModel): Generator<number> {
  for (const { moves, prices } of steps.flatMap(({ frames }) => frames)) {
    for (const price of prices)
      for (const [entry, energy] of moves.energy.entries()) yield gainAt(price, energy, moves.cost[entry]);
  }
}

function unitOf(model: LakeModel, finalValues: Float64Array): number {
  const unit = commonDivisor(gainsOf(model), 4);
  const idle = model.steps.every((step) => stepGainRange(step).every((gain) => gain === 0));
  if (idle) return commonDivisor(finalValues, 4) || 1;
  const finer = unit && commonDivisor([unit, ...finalValues], 4);
  return FINER_UNIT * finer >= unit ? finer : unit;
}

/**
 * By instant, a floor under what the rest of the year earns. It sums each step's worst, so that a need at one instant's
 * floor is never above the next instant's.
 */
function futureFloor({ steps }: LakeModel, finalValues: Float64Array): number[] {
  const floors = [finalValues.reduce((a, b) => Math.min(a, b))];
  for (const step of steps.toReversed()) floors.unshift(floors[0] + stepGainRange(step)[0]);
  return floors;
}

/** By instant, the most that the rest of the year can earn. */
function futureReach({ steps, lattice }: LakeModel, finalValues: Float64Array): number[] {
  let reach = finalValues;
  const extremes = [reach];
  for (const { frames, landings } of steps.toReversed()) {
    const earlier = new Float64Array(lattice.size).fill(-Infinity);
    for (const frame of frames) {
      const { moves, taps } = frame;
      const here = new Float64Array(moves.count).fill(-Infinity);
      moves.starts.forEach((cell, row) => {
        const [, gain] = gainRange(frame, row);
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
  return extremes.map((values) => values.reduce((a, b) => Math.max(a, b)));
}

export function compileViability(problem: Problem, limits?: Partial<Limits>): ViabilityModel {
  // A rule with a cost is paid for in the gain, and loses no year.
  const onMiss = ({ cost }: Constraint) => (cost ? { earlier: 1, later: 1 } : { earlier: 0, later: 0 });
  const forfeiting = { ...problem, criterion: { name: "viability", onMiss } };
  const unsupported = unsupportedFeatures(forfeiting, [...SUPPORTED, "gain-at-stake"]);
  if (unsupported.length > 0)
    throw new HeadraceError("invalid", `Viability cannot handle ${unsupported.join(", nor ")}.`);
  const model = compileLake(splitProblem(forfeiting), limits);

  const finalValues = finalValuesOf(model);
  return {
    ...model,
    finalValues,
    past: { least: gainReach(model, -1).map((loss) => -loss), most: gainReach(model, 1) },
    future: { least: futureFloor(model, finalValues), most: futureReach(model, finalValues) },
    unit: unitOf(model, finalValues),
  };
}
