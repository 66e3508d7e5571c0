import type { Problem } from "../../contracts/problem";
import { regimeCount } from "../../model/uncertainty";
import { formatNumber } from "../../wording";
import { gainsVary } from "../detail";
import { tableLattice } from "../lattice";
import type { Size } from "../limits";
import { inflowRuns, isApart, rowsUpTo } from "./moves";

/** A landing is an object with boxed numbers, and an entry in a map. */
const LANDING_BYTES = 300;

/** An energy and a cost, in the model and in the kernels' memory. */
const EARNINGS_BYTES = 32;

/** Choices are stored in 16 bits. */
const MOST_ROWS = 65535;

interface LakeSize extends Size {
  /** The part of `bytes` that is for gains which depend on the water. A sweep needs as much again. */
  earnings: number;
}

/** What one standing of one dam costs in some steps, worked out without building anything. */
export function lakeSize(
  problem: Problem,
  steps: Iterable<number> = problem.outcomes.keys(),
  withFlows = false,
): LakeSize {
  const [dam] = problem.dams;
  const lattice = tableLattice(problem, dam);
  let bytes = 0;
  let earnings = 0;
  let operations = 0;
  let mostRows = 0;
  for (const step of steps) {
    let [landings, spread] = [0, 0];
    const apart = withFlows || isApart(problem, step);
    for (const block of problem.outcomes[step]) {
      for (const run of inflowRuns(block, lattice, apart)) {
        const top = run[run.length - 1].offset + lattice.size - 1;
        const positions = top - run[0].offset + 1;
        const rows = Math.ceil(rowsUpTo(dam, step, lattice, top)) + 1;
        mostRows = Math.max(mostRows, rows);
        // Regimes share their earnings, over a wider range of water than any one has.
        if (gainsVary(dam, step))
          earnings += (EARNINGS_BYTES * positions * rows) / (apart ? 1 : Math.sqrt(regimeCount(problem)));
        operations += positions * rows * block.prices.length;
        bytes += 2 * positions * block.prices.length + (withFlows ? LANDING_BYTES * positions * rows : 0);
        landings = Math.max(landings, top + 1 - Math.min(0, run[0].offset), 0);
        spread += positions + rows;
      }
    }
    // Runs that overlap share their landings.
    bytes += 16 * lattice.size + LANDING_BYTES * Math.min(spread, 3 * landings);
  }
  const cause = `${formatNumber(lattice.size)} storage levels and ${formatNumber(mostRows)} releases`;
  const size = { bytes: bytes + earnings, earnings, operations, cause };
  if (mostRows <= MOST_ROWS) return size;
  return { ...size, cause: `${cause} (${formatNumber(MOST_ROWS)} is the most)`, impossible: true };
}

/** What a sweep takes with one standing. */
export function sweptLakeSize(problem: Problem): Size {
  const size = lakeSize(problem);
  return { ...size, bytes: size.bytes + size.earnings };
}
