// Index arithmetic between the tables of states and the tables that stages work on.
import type { Taps } from "@headrace/kernels";
import type { Edge } from "../automata/watch";
import type { DamTables } from "./dam";
import type { PlannedFrame } from "./frames";
import type { Cell } from "./options";
import { product } from "./plan";

/** out[i, j, ...] = parts[0][i] + parts[1][j] + ..., with the last index innermost. Returns the entries filled. */
export function outerSum(out: Float64Array | Int32Array, parts: readonly ArrayLike<number>[]): number {
  let length = 1;
  out[0] = 0;
  for (const part of parts) {
    for (let entry = length - 1; entry >= 0; entry--) {
      const base = out[entry];
      for (let index = part.length - 1; index >= 0; index--) out[entry * part.length + index] = base + part[index];
    }
    length *= part.length;
  }
  return length;
}

/** Turns one axis from a dam's states into its cells, adding what each cell's edge pays. */
export function expandAxis(
  out: Float64Array,
  source: Float64Array,
  sizes: readonly number[],
  axis: number,
  cells: readonly Omit<Cell, "node">[],
  pay: (edge: Edge) => number,
): void {
  const [outer, inner] = [product(sizes.slice(0, axis)), product(sizes.slice(axis + 1))];
  const payments = cells.map(({ edge }) => pay(edge));
  for (let slab = 0, to = 0; slab < outer; slab++) {
    for (let cell = 0; cell < cells.length; cell++) {
      const from = (slab * sizes[axis] + cells[cell].state) * inner;
      const { fraction } = cells[cell];
      for (let at = from; at < from + inner; at++) {
        out[to++] =
          (fraction === 0 ? source[at] : source[at] + fraction * (source[at + inner] - source[at])) + payments[cell];
      }
    }
  }
}

/** The entries in a row of the mean: the innermost dam's storages, unless each of them has a slot of its own. */
export function rowLength(dams: readonly DamTables[], step: number): number {
  const { steps, lattice } = dams[dams.length - 1];
  return steps[step].befores === 1 ? lattice.size : 1;
}

/** Points each state at its entry in a frame's last table. What it returns points inflows at their shifts from there. */
export function aimTaps(
  dams: readonly DamTables[],
  step: number,
  frame: PlannedFrame,
  taps: Taps,
): (chosen: PlannedFrame["taps"]) => void {
  const { waters } = frame.plan;
  const axes = dams.map(({ steps }, index) => steps[step].slots * waters[index]);
  const strides = axes.map((_, index) => product(axes.slice(index + 1)));
  taps.length = rowLength(dams, step);
  const starts = dams.map(({ steps, lattice, watch }, index) => {
    const every = index === dams.length - 1 ? taps.length : 1;
    const own = new Int32Array((watch.standings[step].length * lattice.size) / every);
    for (let state = 0; state < own.length * every; state += every) {
      const { befores, inflows } = steps[step];
      const slot = (befores === 1 ? Math.floor(state / lattice.size) : state) * (inflows?.length ?? 1);
      own[state / every] = (slot * waters[index] + (state % lattice.size)) * strides[index];
    }
    return own;
  });
  taps.rows = outerSum(taps.starts, starts);
  return (chosen) => {
    taps.count = chosen.length;
    chosen.forEach(({ offsets, slots, weight }, tap) => {
      taps.offsets[tap] = offsets.reduce(
        (sum, offset, index) => sum + (slots[index] * waters[index] + offset) * strides[index],
        0,
      );
      taps.weights[tap] = weight;
    });
  };
}
