// A constraint that reads a step's flows has a landing for each release from each state, which on a real record is a
// hundred times what a level needs. The default grid makes room for that.
import type { Problem } from "../contracts/problem";
import { lastInstant } from "../model/constraint";
import { rehearse } from "../step/rehearsal";
import { roundBelow } from "./default-grid";
import { detailFor, ENDING, plantDetail } from "./detail";
import { lakeSize } from "./lake/size";
import { tableLattice } from "./lattice";
import { DEFAULT_LIMITS } from "./limits";
import { flowBytes, outlineValley } from "./valley/model";
import { slotsOf } from "./valley/slots";

/** Bytes of tables to come down to, once a grid has to be changed. */
const COMFORTABLE = 9e8;
const MOST_CHANGES = 8;

/** What the tables of the constraints that read flows would take. `reads` is by constraint. */
function bytesOf(problem: Problem, reads: readonly number[]): number {
  const { dams, outcomes, constraints } = problem;
  const detailAt = (dam: number, step: number): number => {
    const open = constraints.map((each, index) => (each.dam === dam && step < lastInstant(each) ? reads[index] : 0));
    return detailFor(
      problem,
      dam,
      step,
      open.reduce((all, fields) => all | fields, 0),
    );
  };
  const stepsOf = (dam: number): number[] => [...outcomes.keys()].filter((step) => detailAt(dam, step) & ~ENDING);
  if (dams.every((_, dam) => stepsOf(dam).length === 0)) return 0;
  if (dams.length === 1) return lakeSize(problem, stepsOf(0), true).bytes;
  const { reaches } = outlineValley(problem);
  return dams.reduce((total, _, dam) => {
    const lattice = tableLattice(problem, dams[dam]);
    return stepsOf(dam).reduce((sum, step) => {
      const detail = detailAt(dam, step) | plantDetail(problem, dam, step);
      return sum + flowBytes(slotsOf(problem, dam, step, lattice, reaches[dam][step], detail), reaches[dam][step]);
    }, total);
  }, 0);
}

/** The problem's grid, or a coarser one if its constraints' tables would not fit on it. */
export function fittingGrid(problem: Problem): number {
  const reads = problem.constraints.length > 0 ? rehearse(problem) : [];
  if (bytesOf(problem, reads) <= DEFAULT_LIMITS.memory * 1e6) return problem.grid;
  let { grid } = problem;
  for (let change = 0; change < MOST_CHANGES && bytesOf({ ...problem, grid }, reads) > COMFORTABLE; change++) {
    grid = Number(
      [1.25, 2, 2.5]
        .map((factor) => roundBelow(factor * grid))
        .find((next) => next > grid * 1.01)
        ?.toPrecision(12),
    );
  }
  return grid;
}
