// Under `decide: target`, the chance of a row is its mean over the inflows that may follow. A sweep works that out for
// every need at once, and a policy for one need, with the same 32-bit arithmetic in the same order.
import { type Guide, gainOf, type Sight } from "@headrace/core/tables";
import type { Kernels } from "@headrace/kernels";
import { chanceAt, type NeedAxis, nodesOf, type Rounding } from "./axis";
import type { ViabilityModel } from "./model";

const { fround } = Math;

export interface TargetArrays {
  /** By regime: the chance by landing and need, and its mean by row and need. */
  byRegime: { table: Float32Array; means: Float32Array }[];
  /** A mean of those over regimes. */
  mixed: Float32Array;
}

/** For a storage node and a price. What it returns gives, for a known regime, the chance by row and need. */
type Weigher = (sight: Sight, node: number, price: number) => (known: number) => Float32Array;

/** The tables must have been filled, in this shape. Each result overwrites the last. */
export function targetWeigher(
  { model, axis, kernels, arrays }: { model: ViabilityModel; axis: NeedAxis; kernels: Kernels; arrays: TargetArrays },
  step: number,
  { margin, stride }: { margin: number; stride: number },
  rounding: Rounding,
): Weigher {
  const { rows, hidden } = (model.targets ?? [])[step];
  const { byRegime, mixed } = arrays;
  const count = axis.count[step];
  return ({ regimes, frames }, node, price) => {
    for (let row = 0; row < rows; row++) {
      for (const regime of regimes) byRegime[regime].means.fill(0, row * count, (row + 1) * count);
      for (const { regime, moves, taps } of frames) {
        const { table, means } = byRegime[regime];
        for (const { offset, weight } of taps) {
          const origin = moves.landingOf[moves.starts[row] + node + offset] * stride + margin;
          const from = origin - nodesOf(axis, gainOf(moves, row, node + offset, price), rounding);
          kernels.addScaled32(means, row * count, table.subarray(from), weight, count);
        }
      }
    }
    return (known) => {
      if (regimes.length === 1) return byRegime[known].means;
      mixed.fill(0, 0, rows * count);
      for (const regime of regimes) {
        const chance = hidden[known][regime];
        if (chance > 0) kernels.addScaled32(mixed, 0, byRegime[regime].means, chance, rows * count);
      }
      return mixed;
    };
  };
}

/** Every row, best first by the guide, which settles ties. */
export function preferredTargets(
  guide: Guide,
  step: number,
  sight: Sight,
  regime: number,
  node: number,
  price: number,
): number[] {
  const scores = sight.frames[0].moves.releases.map((_, row) =>
    guide.scoreTarget(step, sight, regime, node, row, price),
  );
  return [...scores.keys()].sort((a, b) => scores[b] - scores[a]);
}

/** One row's chance at one need. `later` holds the next instant's tables, and `standing` is in the known regime. */
export function targetChance(
  { watch, steps, targets = [] }: ViabilityModel,
  axis: NeedAxis,
  later: readonly Float32Array[],
  {
    step,
    standing,
    sight,
    node,
    price,
    need,
  }: { step: number; standing: number; sight: Sight; node: number; price: number; need: number },
  row: number,
): number {
  const known = watch.standings[step][standing].regime;
  const [edges, { landings }] = [watch.edges[step], steps[step]];
  let mixed = 0;
  for (const regime of sight.regimes) {
    const chance = targets[step].hidden[known][regime];
    if (chance === 0) continue;
    const edgeOf = watch.edgeOf[step][standing - known + regime];
    let mean = 0;
    for (const { regime: own, moves, taps } of sight.frames) {
      if (own !== regime) continue;
      for (const { offset, weight } of taps) {
        const landing = moves.landingOf[moves.starts[row] + node + offset];
        const left = need - nodesOf(axis, gainOf(moves, row, node + offset, price), "down");
        const after = chanceAt(axis, step + 1, later[edges[edgeOf[landing]].to], landings[landing].position, left);
        mean = fround(mean + fround(fround(weight) * after));
      }
    }
    mixed = fround(mixed + fround(fround(chance) * mean));
  }
  return mixed;
}
