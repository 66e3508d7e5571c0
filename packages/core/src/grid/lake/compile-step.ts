import type { Problem } from "../../contracts/problem";
import { tidy } from "../../model/volume";
import { beforeEvaporation, placeOf } from "../../step/balance";
import { dependenceOf, earningsFor, gainsVary } from "../../step/gain";
import type { Landing } from "../automata/edge-finder";
import { inSteps, type Lattice, positionOf, storageAt } from "../lattice";
import { type Frame, inflowRuns, type LakeStep, type Moves, mostRelease, padded } from "./moves";

/** Compiles one step. With flows, every inflow has moves of its own, and every move a landing of its own. */
export function compileStep(problem: Problem, lattice: Lattice, step: number, withFlows: boolean): LakeStep {
  const [dam] = problem.dams;
  const { floor, grid } = lattice;
  const lowest = inSteps(dam.storage.min[step] - floor, grid);
  const minimum = inSteps(dam.release.min[step], grid);
  const capacity = dam.storage.max[step];
  const varies = gainsVary(dam, step);
  const apart = withFlows || dependenceOf(dam, step) === "before";
  const earningsOf = earningsFor(problem, dam, step);
  const befores = Array.from({ length: apart ? lattice.size : 0 }, (_, node) =>
    beforeEvaporation(dam, step, storageAt(lattice, node)),
  );
  const landings: Landing[] = [];
  const byLevel = new Map<number, number>();

  /** `left` is the water left in grid steps above the floor, and `bypass` the hm3 that went round the turbines. */
  function land(left: number, node: number, release: number, bypass: number): number {
    const shared = !withFlows && bypass === 0;
    const known = shared ? byLevel.get(left) : undefined;
    if (known !== undefined) return known;
    const water = tidy(floor + left * grid);
    const storage = Math.min(water, capacity);
    const [level, position] = [positionOf(lattice, storage), placeOf(problem, dam, lattice, step + 1, storage)];
    const spill = tidy(water - storage + bypass);
    if (shared) byLevel.set(left, landings.length);
    return (
      landings.push({ instant: step + 1, storage, spill, before: befores[node] ?? storage, release, level, position }) -
      1
    );
  }

  /** The part of the minimum release that is there, in grid steps. */
  const owedAt = (water: number): number => Math.min(minimum, Math.max(0, water - lowest));

  function fillEarnings({ first, count, width, releases, starts, landingOf, energy, cost }: Moves): void {
    for (let row = 0; row < releases.length; row++) {
      for (let position = 0; position < (varies ? count : 1); position++) {
        const landing = landingOf[varies ? starts[row] + position : starts[0]];
        if (landing < 0) continue;
        const owed = tidy(owedAt(first + position) * grid);
        const release = row === 0 ? Math.min(owed, dam.release.max[step]) : releases[row];
        const { storage, spill } = landings[landing];
        const seen = { instant: step + 1, storage, before: befores[position] ?? storage, release, spill };
        const earnings = earningsOf(seen, tidy(dam.release.min[step] - owed));
        energy[varies ? row * width + position : row] = earnings.energy;
        cost[varies ? row * width + position : row] = earnings.cost;
      }
    }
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
      const own = withFlows || row <= minimum || row > whole;
      starts[row] = own ? cells : whole - row;
      if (own) cells += width;
    }
    const landingOf = new Int32Array(cells).fill(-1);
    for (let row = 0; row < rows; row++) {
      if (starts[row] < shared || (row > 0 && Math.min(row, most) <= minimum)) continue;
      for (let position = 0; position < count; position++) {
        const water = Math.max(0, first + position);
        const out = row === 0 ? owedAt(water) : Math.min(row, most);
        if (row > 0 && water - out < lowest - 1e-9) continue;
        const release = Math.min(tidy(out * grid), dam.release.max[step]);
        const bypass = row === 0 ? tidy(out * grid - release) : 0;
        landingOf[starts[row] + position] = land(inSteps(water - out, 1), position, release, bypass);
      }
    }
    for (let cell = 0; shared > 0 && cell < whole + count - 1; cell++) {
      const left = first + cell - whole;
      if (left >= lowest) landingOf[cell] = land(left, 0, 0, 0);
    }
    const [energy, cost] = [0, 0].map(() => new Float64Array(varies ? rows * width : rows));
    const moves = { first, count, width, releases, varies, energy, cost, starts, landingOf };
    fillEarnings(moves);
    return moves;
  }

  const moves: Moves[] = [];
  const frames = problem.outcomes[step].flatMap((block) =>
    inflowRuns(block, lattice, apart).map((run): Frame => {
      const first = run[0].offset;
      const count = run[run.length - 1].offset - first + lattice.size;
      const known = moves.find((other) => other.first === first && other.count === count);
      return {
        regime: block.regime ?? 0,
        moves: known ?? moves[moves.push(compileMoves(first, count)) - 1],
        taps: run.map(({ offset, weight }) => ({ offset: offset - first, weight })),
        prices: new Float64Array(block.prices.map(({ price }) => price)),
        weights: new Float64Array(block.prices.map(({ weight }) => weight)),
      };
    }),
  );
  return { apart, moves, frames, landings };
}
