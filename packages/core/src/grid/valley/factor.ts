import type { ValleyModel } from "./model";

/** A term of a valley's value: `weight` times a table over some dams, laid out as a cascade's. */
export interface Factor {
  members: readonly number[];
  weight: number;
  table: Float64Array;
}

/** Where each dam stands at an instant: its standing times its lattice's size, plus the position of its storage. */
export type Places = Float64Array;

/** The entries around a point, with their weights. */
export interface Corners {
  count: number;
  offsets: Int32Array;
  weights: Float64Array;
}

/** Only a dam with two nodes or more can be between them, and no table over more such dams fits in memory. */
const MOST_LAKES = 24;

export const emptyCorners = (): Corners => ({
  count: 0,
  offsets: new Int32Array(16),
  weights: new Float64Array(16),
});

/** By dam, the length of its axis at an instant. */
export const axesAt = ({ dams }: ValleyModel, instant: number): number[] =>
  dams.map(({ watch, lattice }) => watch.standings[instant].length * lattice.size);

/** Fills `corners` for multilinear interpolation over every member but `without`. */
export function findCorners(
  { members, weight }: Factor,
  axes: readonly number[],
  places: Places,
  without: number,
  corners: Corners,
): void {
  if (members.length > 4 && corners.offsets.length < 2 ** Math.min(members.length, MOST_LAKES)) {
    const length = 2 ** Math.min(members.length, MOST_LAKES);
    Object.assign(corners, { offsets: new Int32Array(length), weights: new Float64Array(length) });
  }
  const { offsets, weights } = corners;
  let count = 1;
  offsets[0] = 0;
  weights[0] = weight;
  for (let index = members.length - 1, stride = 1; index >= 0; stride *= axes[members[index--]]) {
    const dam = members[index];
    if (dam === without) continue;
    const low = Math.floor(places[dam]);
    const fraction = places[dam] - low;
    for (let corner = 0; corner < count; corner++) offsets[corner] += low * stride;
    if (fraction === 0) continue;
    for (let corner = 0; corner < count; corner++) {
      offsets[count + corner] = offsets[corner] + stride;
      weights[count + corner] = weights[corner] * fraction;
      weights[corner] *= 1 - fraction;
    }
    count *= 2;
  }
  corners.count = count;
}

const scratch = emptyCorners();

export function readFactors(factors: readonly Factor[], axes: readonly number[], places: Places): number {
  const corners = scratch;
  let total = 0;
  for (const factor of factors) {
    findCorners(factor, axes, places, -1, corners);
    for (let corner = 0; corner < corners.count; corner++)
      total += corners.weights[corner] * factor.table[corners.offsets[corner]];
  }
  return total;
}

/** A size that the factors' sum never exceeds, and at least 1. */
export const largestOf = (factors: readonly Pick<Factor, "table">[]): number =>
  factors.reduce((sum, { table }) => sum + table.reduce((most, value) => Math.max(most, Math.abs(value)), 0), 1);
