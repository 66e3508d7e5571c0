import { type Allocator, LANES, type StageJobs, type Taps } from "@headrace/kernels";
import type { PlannedFrame } from "./frames";

export interface CascadeArrays {
  /** By instant and state of the information. */
  values: Float64Array[][];
  /** At even and at odd instants and by state, what is carried: the probability of each constraint, then the expected gain. */
  chances: Float64Array[][][];
  /** Under a risk measure, a table for each outcome of a step. */
  prospects: Float64Array[];
  /** Under `decide: target`, the layers of one joint target. */
  tried: Float64Array[];
  /** Two sets of layers that stages read and write in turn, and a third that holds the cells for a step's frames. A fourth gathers those of joint rules. */
  buffers: Float64Array[][];
  /** For each piece that a stage is split into, layers to read and layers to write. */
  scratch: Float64Array[][][];
  jobs: StageJobs;
  taps: Taps;
}

export interface CascadeShape {
  frames: readonly (readonly PlannedFrame[])[];
  /** By instant: entries of a table, and states of the information. */
  entries: readonly number[];
  states: readonly number[];
  /** The most entries of a table of cells, or 0 if no step needs one. */
  cells: number;
  /** The same, for the steps in which a rule over several dams is judged. */
  gathered: number;
  /** A hard rule needs one more layer within a step. */
  ranked: boolean;
  /** The most rows that a step's mean is taken over. */
  rows: number;
  carried: number;
  prospects: number;
  pieces: number;
  aimed: boolean;
}

export function layOut(
  { frames, entries, states, cells, gathered, ranked, rows, carried, prospects, pieces, aimed }: CascadeShape,
  allocate: Allocator,
): CascadeArrays {
  const all = frames.flat();
  const stages = all.flatMap(({ plan }) => plan.stages);
  const most = <Item>(items: readonly Item[], read: (item: Item) => number): number =>
    items.reduce((top, item) => Math.max(top, read(item)), 0);
  const layers = (count: number, length: number): Float64Array[] =>
    Array.from({ length: count }, () => allocate.f64(length));
  const largest = Math.max(
    cells,
    most(all, ({ plan }) => plan.largest),
  );
  const within = 1 + carried + Number(ranked);
  const slab = most(stages, ({ interleaved, from, to }) => (interleaved ? LANES * Math.max(from.slab, to.slab) : 0));
  const [jobs, options, taps] = [
    most(stages, (stage) => stage.jobs),
    most(stages, (stage) => stage.options),
    most(all, (frame) => frame.taps.length),
  ];
  return {
    values: entries.map((length, instant) => layers(states[instant], length)),
    chances: [0, 1].map(() => Array.from({ length: Math.max(...states) }, () => layers(carried, Math.max(...entries)))),
    prospects: layers(prospects, Math.max(...entries)),
    tried: layers(aimed ? 1 + carried : 0, Math.max(...entries)),
    buffers: [largest, largest, cells, gathered].map((length) => layers(within, length)),
    scratch: Array.from({ length: pieces }, () => [0, 1].map(() => layers(within, slab))),
    jobs: {
      count: 0,
      targets: allocate.i32(jobs),
      bounds: allocate.i32(jobs + 1),
      offsets: allocate.i32(options),
      gains: allocate.f64(options),
      earnings: allocate.f64(options),
    },
    taps: {
      rows: 0,
      length: 0,
      starts: allocate.i32(rows),
      count: 0,
      offsets: allocate.i32(taps),
      weights: allocate.f64(taps),
    },
  };
}
