import { BLOCK } from "@headrace/kernels";
import type { Landing } from "../automata/edge-finder";
import type { Dam, OutcomeBlock } from "../problem";
import { inSteps, type Lattice, positionOf, storageAt, tidy } from "../water/lattice";

/**
 * The candidate releases (rows) over a run of amounts of water (positions). Position p holds the water of lattice
 * node `first + p`, and row r leads from it to landing `landingOf[starts[r] + p]`, or nowhere if that is -1.
 */
export interface Moves {
  first: number;
  count: number;
  /** `count`, rounded up for the kernels. */
  width: number;
  /** Ascending from 0, which is always possible. */
  releases: Float64Array;
  energy: Float64Array;
  cost: Float64Array;
  starts: Int32Array;
  landingOf: Int32Array;
}

/** An inflow, as the offset from a storage node to its position among some moves. */
export interface Tap {
  offset: number;
  weight: number;
}

/** Inflows that share their prices and their moves, so that one maximisation serves them all. */
export interface Frame {
  moves: Moves;
  taps: Tap[];
  prices: Float64Array;
  weights: Float64Array;
}

export interface LakeStep {
  moves: Moves[];
  frames: Frame[];
  landings: Landing[];
}

export const padded = (count: number): number => Math.ceil(count / BLOCK) * BLOCK;

/**
 * A block's inflows in grid steps, in runs whose water overlaps. One that is off the grid is shared between its two
 * neighbours, which keeps its mean.
 */
export function inflowRuns({ inflows }: OutcomeBlock, { grid, size }: Lattice, apart: boolean): Tap[][] {
  const weights = new Map<number, number>();
  for (const { volumes, weight } of inflows) {
    const steps = inSteps(volumes[0], grid);
    const low = Math.floor(steps);
    weights.set(low, (weights.get(low) ?? 0) + weight * (1 - (steps - low)));
    if (steps > low) weights.set(low + 1, (weights.get(low + 1) ?? 0) + weight * (steps - low));
  }
  const runs: Tap[][] = [];
  let previous = -Infinity;
  for (const [offset, weight] of [...weights].sort((a, b) => a[0] - b[0])) {
    if (apart || offset - previous > size) runs.push([]);
    runs[runs.length - 1].push({ offset, weight });
    previous = offset;
  }
  return runs;
}

/** The largest release worth a row, in grid steps, when the water reaches node `top` at most. */
export function mostRelease(dam: Dam, step: number, { grid }: Lattice, top: number): number {
  return Math.max(0, Math.min(inSteps(dam.release.max[step], grid), top));
}

/** Compiles one step. With flows, every inflow has moves of its own, and every move a landing of its own. */
export function compileStep(
  dam: Dam,
  lattice: Lattice,
  step: number,
  blocks: readonly OutcomeBlock[],
  withFlows: boolean,
): LakeStep {
  const { floor, grid } = lattice;
  const lowest = inSteps(dam.storage.min[step] - floor, grid);
  const capacity = dam.storage.max[step];
  const landings: Landing[] = [];
  const byLevel = new Map<number, number>();

  /** `level` is the water left after the release, in grid steps above the floor. */
  function land(level: number, node: number, release: number): number {
    const known = withFlows ? undefined : byLevel.get(level);
    if (known !== undefined) return known;
    const water = tidy(floor + level * grid);
    const storage = Math.min(water, capacity);
    const position = positionOf(lattice, storage);
    const before = storageAt(lattice, node);
    if (!withFlows) byLevel.set(level, landings.length);
    return landings.push({ instant: step + 1, storage, spill: tidy(water - storage), before, release, position }) - 1;
  }

  function compileMoves(first: number, count: number): Moves {
    const width = padded(count);
    const most = mostRelease(dam, step, lattice, first + count - 1);
    const whole = Math.floor(most);
    const rows = Math.ceil(most) + 1;
    const releases = new Float64Array(rows);
    const starts = new Int32Array(rows);
    // Whole releases differ only by a shift, so they read one shared run of cells.
    const shared = withFlows ? 0 : whole + width;
    let cells = shared;
    for (let row = 0; row < rows; row++) {
      releases[row] = tidy(Math.min(row, most) * grid);
      const own = withFlows || row === 0 || row > whole;
      starts[row] = own ? cells : whole - row;
      if (own) cells += width;
    }
    const landingOf = new Int32Array(cells).fill(-1);
    for (let row = 0; row < rows; row++) {
      if (starts[row] < shared) continue;
      for (let position = 0; position < count; position++) {
        const level = Math.max(0, first + position) - Math.min(row, most);
        if (row === 0 || level >= lowest - 1e-9)
          landingOf[starts[row] + position] = land(level, position, releases[row]);
      }
    }
    for (let cell = 0; shared > 0 && cell < whole + count - 1; cell++) {
      const level = first + cell - whole;
      if (level >= lowest) landingOf[cell] = land(level, 0, 0);
    }
    const energy = releases.map((release) => dam.production(release, landings[0]));
    const cost = releases.map((release) => dam.wearCost * release * release);
    return { first, count, width, releases, energy, cost, starts, landingOf };
  }

  const moves: Moves[] = [];
  const frames = blocks.flatMap((block) =>
    inflowRuns(block, lattice, withFlows).map((run): Frame => {
      const first = run[0].offset;
      const count = run[run.length - 1].offset - first + lattice.size;
      const known = moves.find((other) => other.first === first && other.count === count);
      return {
        moves: known ?? moves[moves.push(compileMoves(first, count)) - 1],
        taps: run.map(({ offset, weight }) => ({ offset: offset - first, weight })),
        prices: new Float64Array(block.prices.map(({ price }) => price)),
        weights: new Float64Array(block.prices.map(({ weight }) => weight)),
      };
    }),
  );
  return { moves, frames, landings };
}
