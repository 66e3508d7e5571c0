// Draws records from a model, year after year. A year's first step follows the regime that the last year ended in.
import type { Model } from "./subject";

/** Mulberry32: uniform from 0 up to 1. */
function randomFrom(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

function runningSums(weights: readonly number[]): Float64Array {
  const sums = Float64Array.from(weights);
  for (let index = 1; index < sums.length; index++) sums[index] += sums[index - 1];
  return sums;
}

function pick(sums: Float64Array, uniform: number): number {
  const target = uniform * sums[sums.length - 1];
  let [low, high] = [0, sums.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sums[middle] > target) high = middle;
    else low = middle + 1;
  }
  return low;
}

interface Drawer {
  /** Every outcome of the first `steps` steps. */
  outcomes: (readonly number[])[];
  /** Fills a record of whole years with indices into `outcomes`. */
  draw(record: Int32Array): void;
}

/** Without `joined`, the steps do not span a year, and each year starts afresh. */
export function drawerOf(model: Model, steps: number, joined: boolean, seed: number): Drawer {
  const random = randomFrom(seed);
  const outcomes: Drawer["outcomes"] = [];
  const bands = model.outcomes.slice(0, steps).map((step) =>
    step.map((band) => {
      const first = outcomes.length;
      for (const { values } of band) outcomes.push(values);
      return { first, sums: runningSums(band.map(({ weight }) => weight)) };
    }),
  );
  const initial = runningSums(model.initial);
  const transitions = model.transitions.slice(0, steps).map((rows) => rows.map(runningSums));
  return {
    outcomes,
    draw(record) {
      let regime = 0;
      for (let start = 0; start < record.length; start += steps) {
        if (start === 0 || !joined) regime = pick(initial, random());
        for (let step = 0; step < steps; step++) {
          if (initial.length > 1) regime = pick(transitions[step][regime], random());
          const { first, sums } = bands[step][regime];
          record[start + step] = first + pick(sums, random());
        }
      }
    },
  };
}
