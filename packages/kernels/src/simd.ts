import { binaries } from "./generated/binary";
import type { Kernels } from "./kernels";
import type { Exports } from "./queue";
import type { ValleyKernels } from "./valley-kernels";

const compiled: { own?: WebAssembly.Module | null; shared?: WebAssembly.Module | null } = {};

/** The kernels compiled for one kind of memory, or null where WebAssembly or an extension of it is missing. */
export function simdModule(memory: "own" | "shared"): WebAssembly.Module | null {
  if (compiled[memory] === undefined) {
    try {
      const text = atob(binaries[memory]);
      const bytes = new Uint8Array(text.length);
      for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
      compiled[memory] = new WebAssembly.Module(bytes);
    } catch {
      compiled[memory] = null;
    }
  }
  return compiled[memory];
}

export function simdKernels(wasm: Exports): Kernels {
  return {
    name: "simd",
    addScaled: (out, to, source, from, factor, count) =>
      wasm.addScaled(out.byteOffset + 8 * to, source.byteOffset + 8 * from, factor, count),
    chooseReleases: (
      expected,
      choices,
      cells,
      { starts, energy, cost, width, varies },
      { prices, weights },
      share,
      gains,
      from,
      to,
    ) =>
      wasm.chooseReleases(
        expected.byteOffset,
        choices.byteOffset,
        cells.byteOffset,
        starts.byteOffset,
        energy.byteOffset,
        cost.byteOffset,
        starts.length,
        prices.byteOffset,
        weights.byteOffset,
        prices.length,
        width,
        share,
        gains.byteOffset,
        Number(varies),
        from,
        to,
      ),
    spreadMass: (cells, mass, choices, { starts, energy, cost, width, varies }, { prices, weights }) =>
      wasm.spreadMass(
        cells.byteOffset,
        mass.byteOffset,
        choices.byteOffset,
        starts.byteOffset,
        energy.byteOffset,
        cost.byteOffset,
        prices.byteOffset,
        weights.byteOffset,
        prices.length,
        width,
        Number(varies),
      ),
    chooseByGain: (expected, table, { origins, rows, shifts, fractions, bonuses }, weights, count) =>
      wasm.chooseByGain(
        expected.byteOffset,
        table.byteOffset,
        origins.byteOffset,
        rows,
        shifts.byteOffset,
        fractions.byteOffset,
        bonuses.byteOffset,
        weights.byteOffset,
        weights.length,
        count,
      ),
    spreadByGain: (out, from, table, { origins, rows, shifts, fractions, bonuses, gains }, weights, count, share) =>
      wasm.spreadByGain(
        out.mass.byteOffset,
        out.earned.byteOffset,
        from.mass.byteOffset,
        from.earned.byteOffset,
        table.byteOffset,
        origins.byteOffset,
        rows,
        shifts.byteOffset,
        fractions.byteOffset,
        bonuses.byteOffset,
        gains.byteOffset,
        weights.byteOffset,
        weights.length,
        count,
        share,
      ),
    addScaled32: (out, to, source, factor, count) =>
      wasm.addScaled32(out.byteOffset + 4 * to, source.byteOffset, factor, count),
    chooseByNeed: (expected, table, { offsets, rows }, weights, from, to) =>
      wasm.chooseByNeed(
        expected.byteOffset,
        table.byteOffset,
        offsets.byteOffset,
        rows,
        weights.byteOffset,
        weights.length,
        from,
        to,
      ),
    spreadByNeed: (landed, mass, table, { offsets, gains, rows }, weights, count) =>
      wasm.spreadByNeed(
        landed.byteOffset,
        mass.byteOffset,
        table.byteOffset,
        offsets.byteOffset,
        gains.byteOffset,
        rows,
        weights.byteOffset,
        weights.length,
        count,
      ),
    ...valleyKernels(wasm),
  };
}

function valleyKernels(wasm: Exports): ValleyKernels {
  const at = (table: Float64Array, index: number): number => table.byteOffset + 8 * index;
  return {
    maximiseStage: (out, to, source, from, { targets, bounds, count, offsets, gains }, repeats, length) =>
      wasm.maximiseStage(
        at(out, to),
        at(source, from),
        targets.byteOffset,
        bounds.byteOffset,
        count,
        offsets.byteOffset,
        gains.byteOffset,
        repeats,
        length,
      ),
    carryStage: (out, to, payload, source, from, { targets, bounds, count, offsets, gains, earnings }, share, lanes) =>
      wasm.carryStage(
        at(out, to),
        at(payload, from),
        at(source, from),
        targets.byteOffset,
        bounds.byteOffset,
        count,
        offsets.byteOffset,
        gains.byteOffset,
        earnings.byteOffset,
        share,
        lanes,
      ),
    clear: (out, from, to) => wasm.clear(at(out, from), to - from),
    transpose: (out, to, source, from, rows, columns) => wasm.transpose(at(out, to), at(source, from), rows, columns),
    addTaps: (out, source, { starts, rows, length, offsets, weights, count }) =>
      wasm.addTaps(
        out.byteOffset,
        source.byteOffset,
        starts.byteOffset,
        rows,
        length,
        offsets.byteOffset,
        weights.byteOffset,
        count,
      ),
  };
}
