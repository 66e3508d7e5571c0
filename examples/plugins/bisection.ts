// A solver for one constraint. A sweep gives the policy that maximises E[gain] + bonus * P[the constraint holds], and
// that probability rises with the bonus, so bisection finds the least bonus that is enough. Whatever the bonus,
//
//   the sweep's value - bonus * the probability required
//
// is a bound on the gain of every policy that meets the constraint.
import {
  type Checkpoint,
  checkEngineSize,
  createEngine,
  defineSolver,
  formatPercent,
  HeadraceError,
  isOnGrid,
  type Problem,
  type SolverResult,
  type Sweep,
  withReleaseFirst,
} from "@headrace/core";

const ROUNDING = 1e-9;

function check(problem: Problem): void {
  const refuse = (key: string, message: string): never => {
    throw new HeadraceError("invalid", [{ path: [key], message }]);
  };
  if (problem.constraints.length > 1)
    refuse("constraints", 'The "bisection" solver takes one constraint. Remove the others, or change `solver.use`.');
  // Off the grid, a sweep's figures are those of the discretised problem rather than the policy's own.
  if (!isOnGrid(problem))
    refuse("grid", 'The "bisection" solver needs every volume to be a multiple of `grid`. Change it, or `solver.use`.');
  checkEngineSize(problem);
}

async function solve(problem: Problem, halvings: number, checkpoint: Checkpoint): Promise<SolverResult> {
  const engine = createEngine(problem);
  const required = problem.constraints[0]?.probability ?? 0;
  const meets = ({ probabilities }: Sweep): boolean => probabilities.every((each) => each >= required - ROUNDING);
  let [iterations, bound] = [0, Infinity];

  async function sweep(bonus: number, gain = 1): Promise<Sweep> {
    const task = `sweep ${++iterations}`;
    const weights = { gain, multipliers: problem.constraints.map(() => bonus), toll: 0 };
    const result = await engine.sweep(weights, (fraction) => checkpoint(task, fraction));
    if (gain === 1) bound = Math.min(bound, result.value - bonus * required);
    return result;
  }

  let [low, high] = [0, 0];
  let best = await sweep(0);
  if (!meets(best)) {
    // With no weight on the gain, a sweep finds the highest probability that can be reached.
    const safest = await sweep(1, 0);
    if (!meets(safest)) {
      const most = formatPercent(safest.probabilities[0]);
      throw new HeadraceError("infeasible", `The constraint holds in at most ${most} of years. Lower \`probability\`.`);
    }
  }
  while (!meets(best)) {
    [low, high] = [high, 2 * high || Math.max(1, Math.abs(best.objective))];
    best = await sweep(high);
  }

  let policy = engine.tables();
  for (let left = high > 0 ? halvings : 0; left > 0; left--) {
    const middle = (low + high) / 2;
    const tried = await sweep(middle);
    if (meets(tried)) [high, best, policy] = [middle, tried, engine.tables()];
    else low = middle;
  }
  const { objective, expectedGain, probabilities } = best;
  const constraints = probabilities.map((probability) => ({ probability, standardError: 0, multiplier: high }));
  return { policy, objective, standardError: 0, expectedGain, bound, iterations, constraints };
}

export default defineSolver({
  name: "bisection",
  description: "Dynamic programming for one constraint, whose multiplier is found by bisection.",
  supports: [
    "valley",
    "constraints",
    "minimum-release",
    "storage-gains",
    "gain-terms",
    "regimes",
    "release-first",
    "discount",
  ],
  options: {
    type: "object",
    properties: {
      halvings: { type: "integer", minimum: 0, default: 20, description: "Times that the bracket is halved." },
    },
  },
  create: ({ halvings }) =>
    withReleaseFirst({
      check,
      solve: (problem, checkpoint) => solve(problem, halvings, checkpoint),
      restore: (problem, tables) => createEngine(problem).policy(tables),
    }),
});
