// On a small tree of outcomes, earlier decisions aim exactly at later limits. A step's own values then miss much of what a
// limit is worth. But such a study is quick to solve, so it is solved again with the limit raised.
import type { Checkpoint, Problem, Solver, Summary } from "@headrace/core";
import { type Limit, raised, sizeOf } from "./limits";

/** Of the limit's size. The change that it makes must stand clear of the solver's gap. */
const RISE = 0.02;
/** The share of that change that a gap may be. */
const DOUBT = 0.1;
const MOST_GAP = 2e-4;
/** Steps of one dam in all the iterations of the first solve. */
const MOST_WORK = 4000;

/** Whether the solve was short, and its bound is as good as the optimum. */
export const solvesQuickly = ({ steps, dams, risk, endless }: Problem, summary: Summary): boolean =>
  !risk &&
  !endless &&
  summary.boundFor === "true-volumes" &&
  summary.standardError === 0 &&
  summary.constraints.length === 0 &&
  summary.gap <= MOST_GAP &&
  summary.iterations * steps * dams.length <= MOST_WORK;

/** Per hm3. Undefined if the gaps of the two solves leave it in doubt. */
export async function slopeOf(
  problem: Problem,
  limit: Limit,
  solver: Pick<Solver, "solve">,
  { bound, objective }: Summary,
  checkpoint: Checkpoint,
): Promise<number | undefined> {
  const rise = RISE * sizeOf(problem, limit);
  const again = await solver.solve(raised(problem, limit, rise), checkpoint);
  const [gained, doubt] = [again.bound - bound, Math.max(bound - objective, again.bound - again.objective)];
  return doubt <= DOUBT * gained + 1e-9 * Math.abs(bound) ? Math.max(0, gained) / rise : undefined;
}
