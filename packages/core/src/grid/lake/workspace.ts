import type { Allocator, GainMass, GainMoves, PriceOutcomes, ReleaseRows } from "@headrace/kernels";
import type { GainAxis } from "./gain-axis";
import type { LakeModel } from "./model";
import { type Moves, serves } from "./moves";
import { type GainTableShape, gainTableShape } from "./valuation";

export interface FrameArrays extends PriceOutcomes {
  rows: ReleaseRows;
  /** By standing; empty where gains are at stake, since the forward pass finds those choices again. */
  choices: Uint16Array[];
}

/** The target chosen from each storage node, by price. */
export type Aimed = Map<number, Uint16Array>;

/** What the kernels work on in a sweep. */
export interface LakeArrays {
  values: Float64Array[][];
  /** By step and frame. */
  frames: FrameArrays[][];
  /** Under `decide: target`, by step and standing. */
  aimed: Aimed[][];
  /** By step, where gains are at stake. */
  shapes: GainTableShape[];
  /** The distribution of states at even and at odd instants, by standing. */
  masses: GainMass[][];
  cells: Float64Array;
  /** By position, or by gain node. */
  line: GainMass;
  /** Scratch for each piece that a maximisation is split into. */
  gains: Float64Array[];
  gainTable: Float64Array;
  /** Laid out like `gainTable`. */
  landed: GainMass;
  gainMoves: GainMoves;
}

export function layOut(model: LakeModel, axis: GainAxis, pieces: number, allocate: Allocator): LakeArrays {
  const { lattice, steps, watch } = model;
  const depth = (instant: number, standing: number): number =>
    watch.standings[instant][standing].atStake ? axis.count[instant] : 1;
  const gainMass = (length: number): GainMass => ({ mass: allocate.f64(length), earned: allocate.f64(length) });
  const most = { cells: 0, line: 0, rows: 0, moves: 0, table: 0 };
  const shapes: GainTableShape[] = [];
  const none = allocate.u16(0);
  const laidOut = new Map<Moves, ReleaseRows>();

  const frames = steps.map(({ frames, landings }, step) => {
    const atStake = watch.standings[step].some((standing) => standing.atStake);
    if (atStake) {
      shapes[step] = gainTableShape(model, axis, step);
      most.table = Math.max(most.table, shapes[step].stride * landings.length);
    }
    // Targets are weighed without the kernels.
    return (model.targets ? [] : frames).map((frame): FrameArrays => {
      const { moves, prices, weights } = frame;
      const { starts, energy, cost, width, varies, landingOf } = moves;
      most.cells = Math.max(most.cells, landingOf.length);
      most.line = Math.max(most.line, width, atStake ? axis.count[step] : 0);
      most.rows = Math.max(most.rows, starts.length);
      most.moves = Math.max(most.moves, atStake ? starts.length * prices.length : 0);
      const rows = laidOut.get(moves) ?? {
        starts: allocate.i32(starts),
        energy: allocate.f64(energy),
        cost: allocate.f64(cost),
        width,
        varies,
      };
      laidOut.set(moves, rows);
      return {
        rows,
        prices: allocate.f64(prices),
        weights: allocate.f64(weights),
        choices: watch.standings[step].map(({ atStake }, standing) =>
          atStake || !serves(model, step, standing, frame) ? none : allocate.u16(width * prices.length),
        ),
      };
    });
  });

  const deepest: number[] = [];
  const values = watch.standings.map((standings, instant) =>
    standings.map((_, standing) => {
      deepest[standing] = Math.max(deepest[standing] ?? 0, depth(instant, standing));
      return allocate.f64(lattice.size * depth(instant, standing));
    }),
  );
  return {
    values,
    frames,
    aimed: (model.targets ?? []).map((_, step) => watch.standings[step].map(() => new Map())),
    shapes,
    masses: [0, 1].map(() => deepest.map((nodes) => gainMass(lattice.size * nodes))),
    cells: allocate.f64(most.cells),
    line: gainMass(most.line),
    gains: Array.from({ length: pieces }, () => allocate.f64(most.rows)),
    gainTable: allocate.f64(most.table),
    landed: gainMass(most.table),
    gainMoves: {
      rows: 0,
      origins: allocate.i32(most.rows),
      shifts: allocate.i32(most.moves),
      fractions: allocate.f64(most.moves),
      bonuses: allocate.f64(most.moves),
      gains: allocate.f64(most.moves),
    },
  };
}
