import type { ValleyKernels } from "../valley-kernels";

export const maximiseStage: ValleyKernels["maximiseStage"] = (out, to, source, from, jobs, repeats, length) => {
  const { targets, bounds, offsets, gains } = jobs;
  const count = repeats * length;
  for (let job = 0; job < jobs.count; job++) {
    const target = to + targets[job];
    out.fill(-Infinity, target, target + count);
    for (let option = bounds[job]; option < bounds[job + 1]; option++) {
      const at = from + offsets[option];
      for (let lane = 0; lane < count; lane++) {
        const value = source[at + lane] + gains[option];
        if (value > out[target + lane]) out[target + lane] = value;
      }
    }
  }
};

export const carryStage: ValleyKernels["carryStage"] = (out, to, payload, source, from, jobs, share, count) => {
  const { targets, bounds, offsets, gains } = jobs;
  for (let job = 0; job < jobs.count; job++) {
    for (let lane = 0; lane < count; lane++) {
      let best = -Infinity;
      for (let option = bounds[job]; option < bounds[job + 1]; option++) {
        const at = from + offsets[option] + lane;
        if (source[at] + gains[option] <= best) continue;
        best = source[at] + gains[option];
        out[to + targets[job] + lane] = payload[at] + share * jobs.earnings[option];
      }
    }
  }
};

export const transpose: ValleyKernels["transpose"] = (out, to, source, from, rows, columns) => {
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++)
      out[to + column * rows + row] = source[from + row * columns + column];
  }
};

export const addTaps: ValleyKernels["addTaps"] = (out, source, { rows, length, starts, count, offsets, weights }) => {
  for (let row = 0; row < rows; row++) {
    for (let tap = 0; tap < count; tap++) {
      const from = starts[row] + offsets[tap];
      for (let lane = 0; lane < length; lane++) out[row * length + lane] += weights[tap] * source[from + lane];
    }
  }
};

export const clear: ValleyKernels["clear"] = (out, from, to) => {
  out.fill(0, from, to);
};
