// The factors of a valley's value as one dam sees them, laid out to be read for all its choices at once.
import type { Choices } from "./choices";
import { emptyCorners, type Factor, findCorners, type Places, readFactors } from "./factor";
import type { ValleyModel } from "./model";

/** A factor along the axis of one of its members. */
interface Term {
  factor: Factor;
  axes: readonly number[];
  dam: number;
  stride: number;
  /** The other members, and their strides. */
  others: Int32Array;
  strides: Int32Array;
}

/** The factors that hold a dam: those in which it is the last to be decided, and the others. */
export interface Involvement {
  closing: Term[];
  open: Term[];
  /** Whether an open factor holds a dam just above this one. If not, they are the same for every plan. */
  varies: boolean;
  /** Under a rule over several dams, this stands for all the factors: the value of ending at these places and storages. */
  whole?(places: Places, storages: Float64Array): number;
}

function termOf(factor: Factor, axes: readonly number[], dam: number): Term {
  const { members } = factor;
  const strideOf = (member: number): number =>
    members.slice(members.indexOf(member) + 1).reduce((stride, later) => stride * axes[later], 1);
  const others = Int32Array.from(members.filter((member) => member !== dam));
  return { factor, axes, dam, stride: strideOf(dam), others, strides: others.map(strideOf) };
}

/** By dam. `axes` are those of the factors' instant. */
export function involvements(
  { problem, above }: ValleyModel,
  factors: readonly Factor[],
  axes: readonly number[],
): Involvement[] {
  const byDam = problem.dams.map((): Involvement => ({ closing: [], open: [], varies: false }));
  for (const factor of factors) {
    const { members } = factor;
    for (const dam of members) {
      const open = members.includes(problem.dams[dam].downstream ?? -1);
      byDam[dam][open ? "open" : "closing"].push(termOf(factor, axes, dam));
      if (open && above[dam].some((other) => members.includes(other))) byDam[dam].varies = true;
    }
  }
  return byDam;
}

/** The total of a dam's factors, with every dam at `places`. */
export const readTerms = ({ closing, open }: Involvement, places: Places): number =>
  [...closing, ...open].reduce((sum, { factor, axes }) => sum + readFactors([factor], axes, places), 0);

/** Where the term's line starts in its table, or -1 if another member is between two nodes. */
function offsetOf({ others, strides }: Term, places: Places): number {
  let offset = 0;
  for (let index = 0; index < others.length; index++) {
    const place = places[others[index]];
    const node = place | 0;
    if (node !== place) return -1;
    offset += node * strides[index];
  }
  return offset;
}

const corners = emptyCorners();

function addBetween(sums: Float64Array, term: Term, places: Places, { count, lows, fractions }: Choices): void {
  const { factor, axes, dam, stride } = term;
  const { table } = factor;
  findCorners(factor, axes, places, dam, corners);
  for (let corner = 0; corner < corners.count; corner++) {
    const offset = corners.offsets[corner];
    const weight = corners.weights[corner];
    for (let choice = 0; choice < count; choice++) {
      const at = offset + lows[choice] * stride;
      const fraction = fractions[choice];
      sums[choice] += weight * (fraction === 0 ? table[at] : table[at] + fraction * (table[at + stride] - table[at]));
    }
  }
}

/** Sets `sums` to the terms' total for each choice, with the other dams at `places`. */
export function weigh(sums: Float64Array, terms: readonly Term[], places: Places, choices: Choices): void {
  const { count, lows, between } = choices;
  if (terms.length === 0) sums.fill(0, 0, count);
  for (let index = 0; index < terms.length; index++) {
    const term = terms[index];
    const offset = between ? -1 : offsetOf(term, places);
    const { stride } = term;
    const { table, weight } = term.factor;
    if (offset < 0) {
      if (index === 0) for (let choice = 0; choice < count; choice++) sums[choice] = 0;
      addBetween(sums, term, places, choices);
    } else if (index === 0) {
      for (let choice = 0; choice < count; choice++) sums[choice] = weight * table[offset + lows[choice] * stride];
    } else {
      for (let choice = 0; choice < count; choice++) sums[choice] += weight * table[offset + lows[choice] * stride];
    }
  }
}
