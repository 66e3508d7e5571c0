/** Entries that the widest valley loop takes at once. Shorter runs are taken one by one. */
export const LANES = 16;

/** Job j writes at `targets[j]`, and chooses among options `bounds[j]` up to `bounds[j + 1]`. It has at least one. */
export interface StageJobs {
  count: number;
  targets: Int32Array;
  bounds: Int32Array;
  /** By option: where it reads, and what it adds. */
  offsets: Int32Array;
  gains: Float64Array;
  /** By option, what `carryStage` adds a share of. */
  earnings: Float64Array;
}

/** Row r of a table is `length` entries from `starts[r]`, and tap k reads it `offsets[k]` further on. */
export interface Taps {
  rows: number;
  length: number;
  starts: Int32Array;
  count: number;
  offsets: Int32Array;
  weights: Float64Array;
}

/** The loops of a valley, which takes one dam's release at a time. `to` and `from` are where in a table to begin. */
export interface ValleyKernels {
  /** out[targets[j] + i] = max over options o of source[offsets[o] + i] + gains[o], for i under repeats * length. */
  maximiseStage(
    out: Float64Array,
    to: number,
    source: Float64Array,
    from: number,
    jobs: StageJobs,
    repeats: number,
    length: number,
  ): void;

  /** Like `maximiseStage`, but it writes the entry of `payload` that stands where the first best option reads, plus `share` of its earnings. */
  carryStage(
    out: Float64Array,
    to: number,
    payload: Float64Array,
    source: Float64Array,
    from: number,
    jobs: StageJobs,
    share: number,
    count: number,
  ): void;

  /** out[column * rows + row] = source[row * columns + column]. */
  transpose(out: Float64Array, to: number, source: Float64Array, from: number, rows: number, columns: number): void;

  /** Fills with 0. The first write to a page of memory is slow, so it pays to share even this between threads. */
  clear(out: Float64Array, from: number, to: number): void;

  /** Adds to `out`, row after row, the weighted sum of the taps of `source`. */
  addTaps(out: Float64Array, source: Float64Array, taps: Taps): void;
}
