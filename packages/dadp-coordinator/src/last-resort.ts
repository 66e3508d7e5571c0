// A window chooses how much water to buy from outside, and the real valley sends what it will. So windows can miss a
// level that the whole valley can hold. A valley that is small enough is then solved whole.
import {
  type Checkpoint,
  type EngineOptions,
  HeadraceError,
  type PolicyData,
  type Problem,
  type Solver,
  type SolverContext,
  type SolverHints,
  type SolverResult,
} from "@headrace/core";
import { exact } from "@headrace/solver-exact";

/** Operations a sweep to spend on solving more dams together than was asked, unless `solver.limits` says otherwise. */
export const RESORT_OPERATIONS = 1e10;

/** The policy of a valley that was solved whole. */
export type WholeData = { whole: PolicyData };

export const hasCode = (error: unknown, code: HeadraceError["code"]): boolean =>
  error instanceof HeadraceError && error.code === code;

export const wholeSolver = ({ kernel, limits }: EngineOptions, context: SolverContext): Solver =>
  exact.create(
    { method: "cutting-planes", randomize: false, kernel, limits: { operations: RESORT_OPERATIONS, ...limits } },
    context,
  );

/** `reason` is what the windows failed at. Gives undefined if the valley is too large to solve whole. */
export async function solveWhole(
  solver: Solver,
  problem: Problem,
  reason: string,
  checkpoint: Checkpoint,
  { crew, draft }: SolverHints = {},
): Promise<SolverResult<WholeData> | undefined> {
  try {
    solver.check?.(problem);
    const { policy, warnings = [], advice: _, ...result } = await solver.solve(problem, checkpoint, { crew, draft });
    const warning = `${reason}, so the valley was solved whole. Set \`solver.use\` to exact to do that at once.`;
    return { ...result, policy: { whole: policy }, warnings: [warning, ...warnings] };
  } catch (error) {
    if (hasCode(error, "too-large")) return undefined;
    throw error;
  }
}
