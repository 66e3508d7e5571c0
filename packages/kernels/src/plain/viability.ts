import type { Kernels } from "../kernels";

const { fround } = Math;

export const addScaled32: Kernels["addScaled32"] = (out, to, source, factor, count) => {
  for (let index = 0; index < count; index++) out[to + index] += fround(fround(factor) * source[index]);
};

export const chooseByNeed: Kernels["chooseByNeed"] = (expected, table, { offsets, rows }, weights, from, to) => {
  expected.fill(0, from, to);
  for (let outcome = 0; outcome < weights.length; outcome++) {
    for (let node = from; node < to; node++) {
      let best = 0;
      for (let move = outcome * rows; move < (outcome + 1) * rows; move++)
        best = Math.max(best, table[offsets[move] + node]);
      expected[node] += fround(fround(weights[outcome]) * best);
    }
  }
};

export const spreadByNeed: Kernels["spreadByNeed"] = (
  landed,
  mass,
  table,
  { offsets, gains, rows },
  weights,
  count,
) => {
  let total = 0;
  for (let block = 0; block < count; block += 8) {
    if (mass.subarray(block, block + 8).every((each) => each === 0)) continue;
    for (let outcome = 0; outcome < weights.length; outcome++) {
      let gain = 0;
      for (let node = block; node < block + 8; node++) {
        let choice = outcome * rows;
        for (let move = choice + 1; move < (outcome + 1) * rows; move++) {
          if (table[offsets[move] + node] > table[offsets[choice] + node]) choice = move;
        }
        const moved = weights[outcome] * mass[node];
        landed[offsets[choice] + node] += moved;
        gain += moved * gains[choice];
      }
      total += gain;
    }
  }
  return total;
};
