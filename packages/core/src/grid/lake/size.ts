import type { Problem } from "../../contracts/problem";
import { regimeCount } from "../../model/uncertainty";
import { formatNumber } from "../../wording";
import { ENDING } from "../detail";
import { tableLattice } from "../lattice";
import { checkSize, type Size } from "../limits";
import { gateOrderCount } from "./gates";
import { inflowRuns, needsApart, rowsUpTo, rowsVary, topOf } from "./moves";
import { pricingsOf } from "./pricing";

/** A landing is an object with boxed numbers, and an entry in a map. */
const LANDING_BYTES = 300;

/** An energy and a cost, in the model and in the kernels' memory. */
const EARNINGS_BYTES = 32;

/** The mean energy and cost of a target. */
const MEANS_BYTES = 16;

/** Choices are stored in 16 bits. */
const MOST_ROWS = 65535;

/** The count of rows with open gates is only estimated beforehand, so the true one is checked too. */
export function checkRows(problem: Problem, rows: number): void {
  if (rows <= MOST_ROWS) return;
  const cause = `${formatNumber(rows)} releases (${formatNumber(MOST_ROWS)} is the most)`;
  checkSize(problem, { bytes: LANDING_BYTES * rows, operations: rows, cause, impossible: true });
}

interface LakeSize extends Size {
  /** The part of `bytes` that is for gains which depend on the water. A sweep needs as much again. */
  earnings: number;
  /** Under `decide: target`, the operations for each point of a gain grid. Every price then meets every inflow. */
  byGain: number;
  landings: number;
  /** The most in any step. */
  rows: number;
}

/** What one standing of one dam costs in some steps, worked out without building anything. */
export function lakeSize(
  problem: Problem,
  steps: Iterable<number> = problem.outcomes.keys(),
  detailAt: (step: number) => number = () => 0,
): LakeSize {
  const [dam] = problem.dams;
  const lattice = tableLattice(problem, dam);
  let bytes = 0;
  let earnings = 0;
  let operations = 0;
  let byGain = 0;
  let mostRows = 0;
  let allLandings = 0;
  for (const step of steps) {
    let [landings, spread] = [0, 0];
    const withFlows = (detailAt(step) & ~ENDING) !== 0;
    const apart = needsApart(problem, step, detailAt(step));
    const pricings = pricingsOf(problem, step).length;
    const highest = problem.target ? topOf(problem, step, lattice) : undefined;
    const rowsTo = (top: number): number =>
      Math.ceil(rowsUpTo(dam, step, lattice, top)) + 1 + gateOrderCount(problem, step, top, withFlows);
    for (const block of problem.outcomes[step]) {
      for (const run of inflowRuns(block, lattice, apart)) {
        const top = run[run.length - 1].offset + lattice.size - 1;
        const positions = top - run[0].offset + 1;
        const rows = rowsTo(highest ?? top);
        mostRows = Math.max(mostRows, rows);
        // Regimes share their earnings, over a wider range of water than any one has.
        if (rowsVary(problem, step))
          earnings +=
            (EARNINGS_BYTES * positions * rows * Math.min(pricings, block.prices.length)) /
            (apart ? 1 : Math.sqrt(regimeCount(problem)));
        if (problem.target) {
          byGain += lattice.size * rows * run.length * block.prices.length;
          operations += lattice.size * rows * run.length * Math.min(pricings, block.prices.length);
        } else operations += positions * rows * block.prices.length;
        bytes += 2 * positions * block.prices.length + (withFlows ? LANDING_BYTES * positions * rows : 0);
        landings = Math.max(landings, top + 1 - Math.min(0, run[0].offset), 0);
        spread += positions + rows;
        allLandings += withFlows ? positions * rows : positions + rows;
      }
      if (highest === undefined) continue;
      operations += lattice.size * rowsTo(highest) * block.prices.length;
      bytes += MEANS_BYTES * lattice.size * rowsTo(highest) * Math.min(pricings, block.prices.length);
    }
    // Runs that overlap share their landings.
    bytes += 16 * lattice.size + LANDING_BYTES * Math.min(spread, 3 * landings);
  }
  const cause = `${formatNumber(lattice.size)} storage levels and ${formatNumber(mostRows)} releases${dam.gates ? " and openings of the gates" : ""}`;
  const size = { bytes: bytes + earnings, earnings, byGain, landings: allLandings, rows: mostRows, operations, cause };
  if (mostRows <= MOST_ROWS) return size;
  return { ...size, cause: `${cause} (${formatNumber(MOST_ROWS)} is the most)`, impossible: true };
}

/** What a sweep takes with one standing. */
export function sweptLakeSize(problem: Problem): Size {
  const size = lakeSize(problem);
  return { ...size, bytes: size.bytes + size.earnings };
}
