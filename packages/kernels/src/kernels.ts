import type { ValleyKernels } from "./valley-kernels";

/** Row lengths are multiples of this, so that no SIMD loop needs a tail. */
export const BLOCK = 8;

/** The same for rows of 32-bit probabilities. */
export const WIDE_BLOCK = 32;

/** Candidate releases. Taken from position p, row r ends in cell `starts[r] + p`. */
export interface ReleaseRows {
  starts: Int32Array;
  /** `energy` and `cost` are by row, or if this is set, at `row * width + position`. */
  varies: boolean;
  /** MWh produced. */
  energy: Float64Array;
  cost: Float64Array;
  /** Positions, a multiple of `BLOCK`. */
  width: number;
}

export interface PriceOutcomes {
  prices: Float64Array;
  weights: Float64Array;
}

/**
 * Candidate releases from one position, when the gain so far is part of the state. From gain node n, move
 * m = outcome * rows + r ends `fractions[m]` past entry `origins[r] + shifts[m] + n` of a table.
 */
export interface GainMoves {
  rows: number;
  /** Negative for a row that cannot be taken. Row 0 always can. */
  origins: Int32Array;
  shifts: Int32Array;
  fractions: Float64Array;
  /** Added to the table's value. */
  bonuses: Float64Array;
  /** The true gain of each move. */
  gains: Float64Array;
}

/** By gain node: a probability, and that probability times the mean true gain counted so far. */
export interface GainMass {
  mass: Float64Array;
  earned: Float64Array;
}

/** Possible releases from one position. From node n, move m = outcome * rows + r ends at entry `offsets[m] + n`. */
export interface NeedMoves {
  rows: number;
  offsets: Int32Array;
  gains: Float64Array;
}

/** The inner loops. Every array must come from the workspace that supplied the kernels. */
export interface Kernels extends ValleyKernels {
  readonly name: "simd" | "plain";

  /** out[to + i] += factor * source[from + i], for i under `count`. */
  addScaled(out: Float64Array, to: number, source: Float64Array, from: number, factor: number, count: number): void;

  /**
   * expected[p] = the mean over prices of max over r of share * (price * energy[r] - cost[r]) + cells[starts[r] + p].
   * The first best row goes to choices[outcome * width + p]. `gains` is scratch, one number a row.
   * It takes the positions `from` up to `to`, both multiples of `BLOCK`.
   */
  chooseReleases(
    expected: Float64Array,
    choices: Uint16Array,
    cells: Float64Array,
    rows: ReleaseRows,
    outcomes: PriceOutcomes,
    share: number,
    gains: Float64Array,
    from: number,
    to: number,
  ): void;

  /** Adds each position's mass to the cells that `choices` lead to, and returns the gain earned on the way. */
  spreadMass(
    cells: Float64Array,
    mass: Float64Array,
    choices: Uint16Array,
    rows: ReleaseRows,
    outcomes: PriceOutcomes,
  ): number;

  /** expected[n] = the mean over outcomes of the best move's interpolated value. `count` is a multiple of `BLOCK`. */
  chooseByGain(
    expected: Float64Array,
    table: Float64Array,
    moves: GainMoves,
    weights: Float64Array,
    count: number,
  ): void;

  /** Sends mass along the first best move to the nearest entry, counts `share` of its gain, and returns the whole gain. */
  spreadByGain(
    out: GainMass,
    from: GainMass,
    table: Float64Array,
    moves: GainMoves,
    weights: Float64Array,
    count: number,
    share: number,
  ): number;

  /** out[to + i] += factor * source[i]. `count` is a multiple of `WIDE_BLOCK`. */
  addScaled32(out: Float32Array, to: number, source: Float32Array, factor: number, count: number): void;

  /** expected[n] = the mean over outcomes of the best move's probability. Both ends are multiples of `WIDE_BLOCK`. */
  chooseByNeed(
    expected: Float32Array,
    table: Float32Array,
    moves: NeedMoves,
    weights: Float64Array,
    from: number,
    to: number,
  ): void;

  /** Sends mass along the first best move, and returns the gain earned on the way. */
  spreadByNeed(
    landed: Float64Array,
    mass: Float64Array,
    table: Float32Array,
    moves: NeedMoves,
    weights: Float64Array,
    count: number,
  ): number;
}
