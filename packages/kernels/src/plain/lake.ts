import type { Kernels } from "../kernels";

export const addScaled: Kernels["addScaled"] = (out, to, source, from, factor, count) => {
  for (let index = 0; index < count; index++) out[to + index] += factor * source[from + index];
};

export const chooseReleases: Kernels["chooseReleases"] = (
  expected,
  choices,
  cells,
  rows,
  outcomes,
  share,
  gains,
  from,
  to,
) => {
  const { starts, energy, cost, width, varies } = rows;
  const { prices, weights } = outcomes;
  expected.fill(0, from, to);
  for (let outcome = 0; outcome < prices.length; outcome++) {
    for (let row = 0; row < starts.length && !varies; row++)
      gains[row] = share * (prices[outcome] * energy[row] - cost[row]);
    for (let position = from; position < to; position++) {
      let best = -Infinity;
      let choice = 0;
      for (let row = 0; row < starts.length; row++) {
        const entry = row * width + position;
        const value =
          cells[starts[row] + position] +
          (varies ? share * (prices[outcome] * energy[entry] - cost[entry]) : gains[row]);
        if (value > best) {
          best = value;
          choice = row;
        }
      }
      expected[position] += weights[outcome] * best;
      choices[outcome * width + position] = choice;
    }
  }
};

export const spreadMass: Kernels["spreadMass"] = (cells, mass, choices, rows, { prices, weights }) => {
  const { starts, energy, cost, width, varies } = rows;
  let gain = 0;
  for (let outcome = 0; outcome < prices.length; outcome++) {
    for (let position = 0; position < width; position++) {
      const moved = weights[outcome] * mass[position];
      if (moved === 0) continue;
      const row = choices[outcome * width + position];
      cells[starts[row] + position] += moved;
      const entry = varies ? row * width + position : row;
      gain += moved * (prices[outcome] * energy[entry] - cost[entry]);
    }
  }
  return gain;
};
