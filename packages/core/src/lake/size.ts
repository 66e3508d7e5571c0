import type { Size } from "../limits";
import type { Problem } from "../problem";
import { latticeOf } from "../water/lattice";
import { formatNumber } from "../wording";
import { inflowRuns, mostRelease } from "./moves";

/** A landing is an object with boxed numbers, and an entry in a map. */
const LANDING_BYTES = 250;

/** Choices are stored in 16 bits. */
const MOST_ROWS = 65535;

/** What one standing of one dam costs in some steps, worked out without building anything. */
export function lakeSize(problem: Problem, steps: Iterable<number> = problem.outcomes.keys(), withFlows = false): Size {
  const [dam] = problem.dams;
  const lattice = latticeOf(dam, problem.grid);
  let bytes = 0;
  let operations = 0;
  let mostRows = 0;
  for (const step of steps) {
    bytes += 16 * lattice.size;
    for (const block of problem.outcomes[step]) {
      for (const run of inflowRuns(block, lattice, withFlows)) {
        const top = run[run.length - 1].offset + lattice.size - 1;
        const positions = top - run[0].offset + 1;
        const rows = Math.ceil(mostRelease(dam, step, lattice, top)) + 1;
        mostRows = Math.max(mostRows, rows);
        operations += positions * rows * block.prices.length;
        bytes +=
          2 * positions * block.prices.length + LANDING_BYTES * (withFlows ? positions * rows : positions + rows);
      }
    }
  }
  const cause = `${formatNumber(lattice.size)} storage levels and ${formatNumber(mostRows)} releases`;
  if (mostRows <= MOST_ROWS) return { bytes, operations, cause };
  return { bytes, operations, cause: `${cause} (${formatNumber(MOST_ROWS)} is the most)`, impossible: true };
}
