import type { Problem } from "../../contracts/problem";
import { tidy } from "../../model/volume";
import {
  type Bounds,
  type Draft,
  idleStep,
  owedOf,
  type Setting,
  shareOut,
  storageAfter,
  takeIn,
} from "../../step/balance";
import { FIELD } from "../../step/lazy-step";
import { type Landing, landingOf } from "../automata/edge-finder";
import { ENDING, gainsVary } from "../detail";
import { earningsFor } from "../earnings";
import { beforeEvaporation, inSteps, placeOf, positionOf, storageAt, type TableLattice } from "../lattice";
import { type Frame, inflowRuns, isApart, type LakeStep, type Moves, padded, rowsUpTo, type Tap } from "./moves";

/** Compiles one step, in the `detail` that its constraints need. With flows, every move has a landing of its own. */
export function compileStep(problem: Problem, lattice: TableLattice, setting: Setting, detail: number): LakeStep {
  const { dam, step } = setting;
  const { floor, grid } = lattice;
  const bounds: Bounds = {
    lowest: inSteps(setting.lowest - floor, grid),
    capacity: inSteps(setting.capacity - floor, grid),
    minimum: inSteps(setting.minimum, grid),
    turbines: inSteps(setting.turbines, grid),
  };
  const { lowest, minimum } = bounds;
  const bed = Math.max(0, inSteps(setting.floor - floor, grid));
  const varies = gainsVary(dam, step);
  const withFlows = (detail & ~ENDING) !== 0;
  const apart = withFlows || isApart(problem, step);
  const earningsOf = earningsFor(setting);
  const befores = Array.from({ length: apart ? lattice.size : 0 }, (_, node) =>
    beforeEvaporation(dam, step, storageAt(lattice, node)),
  );
  const landings: Landing[] = [];
  const byLevel = new Map<number, number>();
  const afterRelease: Bounds = { ...setting, minimum: 0 };
  const resting = idleStep(step + 1, lattice.bed);

  /** By position, the step before its release. Unless inflows are apart, only the sum of its volumes is known. */
  function openingsOf(first: number, count: number): Draft[] {
    if (!apart) return new Array<Draft>(count).fill(idleStep(step + 1, lattice.bed));
    return befores.map((before) => takeIn(setting, before, tidy(first * grid), 0));
  }

  /** `water` is in grid steps above the lattice's floor. */
  function played(opening: Draft, water: number, release: number): Draft {
    shareOut(setting, storageAt(lattice, water), release, opening);
    if (!apart) opening.before = opening.storage;
    return opening;
  }

  function land(seen: Draft): number {
    if (detail & FIELD.energy) earningsOf(seen);
    const level = positionOf(lattice, seen.storage);
    const position = dam.evaporation ? placeOf(problem, dam, lattice, step + 1, seen.storage) : level;
    return landings.push(landingOf(seen, level, position)) - 1;
  }

  /** The landing of all moves that leave so many grid steps in the lake, or over its top. */
  function landLeaving(left: number): number {
    const known = byLevel.get(left);
    if (known !== undefined) return known;
    const water = storageAt(lattice, left);
    resting.storage = resting.before = storageAfter(afterRelease, water, 0);
    resting.spill = water > resting.storage ? tidy(water - resting.storage) : 0;
    byLevel.set(left, landings.length);
    return land(resting);
  }

  function fillEarnings(moves: Moves, openings: readonly Draft[]): void {
    const { first, count, width, releases, starts, landingOf: cells, energy, cost } = moves;
    for (let row = 0; row < releases.length; row++) {
      for (let position = 0; position < (varies ? count : 1); position++) {
        if (varies && cells[starts[row] + position] < 0) continue;
        const seen = openings[position];
        if (varies && row > 0) {
          // The landing has worked this step out already, and above the minimum release nothing is short.
          const { storage, spill } = landings[cells[starts[row] + position]];
          seen.storage = storage;
          seen.spill = spill;
          seen.shortage = 0;
          seen.release = releases[row];
        } else played(seen, Math.max(bed, first + position), releases[row]);
        // Where only the release is read, a row earns the same from any water that allows it.
        if (!varies) seen.release = releases[row];
        const earnings = earningsOf(seen);
        energy[varies ? row * width + position : row] = earnings.energy;
        cost[varies ? row * width + position : row] = earnings.cost;
      }
    }
  }

  function compileMoves(first: number, count: number): Moves {
    const width = padded(count);
    const most = rowsUpTo(dam, step, lattice, first + count - 1);
    const whole = Math.floor(most);
    const rows = Math.ceil(most) + 1;
    const releases = new Float64Array(rows);
    const starts = new Int32Array(rows);
    // Whole releases differ only by a shift, so they read one shared run of cells.
    const shared = withFlows ? 0 : whole + width;
    let cells = shared;
    for (let row = 0; row < rows; row++) {
      releases[row] = tidy(Math.min(row, most) * grid);
      const own = withFlows || row <= minimum || row > whole;
      starts[row] = own ? cells : whole - row;
      if (own) cells += width;
    }
    const openings = openingsOf(first, count);
    const landed = new Int32Array(cells).fill(-1);
    for (let row = 0; row < rows; row++) {
      if (starts[row] < shared || (row > 0 && Math.min(row, most) <= minimum)) continue;
      for (let position = 0; position < count; position++) {
        const water = Math.max(bed, first + position);
        const out = row === 0 ? owedOf(bounds, water) : Math.min(row, most);
        if (row > 0 && water - out < lowest - 1e-9) continue;
        // Water that goes round the turbines is spill, which the level that it leaves does not show.
        landed[starts[row] + position] =
          withFlows || out > bounds.turbines
            ? land(played(openings[position], water, releases[row]))
            : landLeaving(inSteps(water - out, 1));
      }
    }
    for (let cell = 0; shared > 0 && cell < whole + count - 1; cell++) {
      const left = first + cell - whole;
      if (left >= lowest) landed[cell] = landLeaving(left);
    }
    const [energy, cost] = [0, 0].map(() => new Float64Array(varies ? rows * width : rows));
    const moves = { first, count, width, releases, varies, energy, cost, starts, landingOf: landed };
    fillEarnings(moves, openings);
    return moves;
  }

  const spanOf = (run: readonly Tap[]): [first: number, count: number] => [
    run[0].offset,
    run[run.length - 1].offset - run[0].offset + lattice.size,
  ];
  // Regimes differ in their inflows and not in what a release does, so they share their moves.
  const common =
    problem.regimes && !apart
      ? inflowRuns({ inflows: problem.outcomes[step].flatMap(({ inflows }) => inflows) }, lattice, false).map(spanOf)
      : [];
  const moves: Moves[] = [];
  const frames = problem.outcomes[step].flatMap((block) =>
    inflowRuns(block, lattice, apart).map((run): Frame => {
      const [start, length] = spanOf(run);
      const [first, count] = common.findLast(([lowest]) => lowest <= start) ?? [start, length];
      const known = moves.find((other) => other.first === first && other.count === count);
      return {
        regime: block.regime ?? 0,
        moves: known ?? moves[moves.push(compileMoves(first, count)) - 1],
        from: start - first,
        to: start - first + length,
        taps: run.map(({ offset, weight }) => ({ offset: offset - first, weight })),
        prices: new Float64Array(block.prices.map(({ price }) => price)),
        weights: new Float64Array(block.prices.map(({ weight }) => weight)),
      };
    }),
  );
  return { apart, moves, frames, landings };
}
