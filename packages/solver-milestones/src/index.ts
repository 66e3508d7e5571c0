// The operators' heuristic: turn each constraint into a rule curve, then maximise the expected gain without ever
// choosing to cross one. It promises no probability, so the one that it reaches is measured.
import {
  type Checkpoint,
  checkEngineSize,
  createRegistry,
  defineSolver,
  formatPercent,
  HeadraceError,
  isOnGrid,
  PLANT_FEATURES,
  type Policy,
  type Problem,
  type SolverHints,
  type SolverPlugin,
  type SolverResult,
  withReleaseFirst,
} from "@headrace/core";
import {
  compileLake,
  createGuide,
  createLakePolicy,
  type GuideTables,
  interpolate,
  type Miss,
  overRegimes,
  solveGuide,
} from "@headrace/core/tables";
import { measure } from "@headrace/simulator";
import { exact } from "@headrace/solver-exact";
import { ruleCurves } from "./curves";

/** The curves start at instant 1. */
type MilestonesData = { min: number[]; max: number[]; tables: GuideTables };

/** On the grid the states are few, so an exact evaluation is worth this many decisions. */
const EXACT_BUDGET = 2e7;

const outside =
  (min: readonly number[], max: readonly number[]): Miss =>
  ({ instant, storage }) =>
    Math.max(0, min[instant - 1] - storage, storage - max[instant - 1]);

function restore(problem: Problem, { min, max, tables }: MilestonesData): Policy {
  const model = compileLake({ ...problem, constraints: [] });
  const guide = createGuide(model, outside(min, max), tables);
  const policy = createLakePolicy(model, {
    start: () => 0,
    tally: () => 0,
    // With no constraint to watch, a standing is a regime.
    choose: ({ standing }, step, moves, position, price) => guide.choose(step, standing, moves, position, price),
    outlook: ({ standing }, _step, _edge, record) => guide.appraise(record, standing),
  });
  const worth = (instant: number, [storage]: readonly number[], known?: number): number =>
    overRegimes(problem, instant, known, (regime) =>
      interpolate(tables.values[instant][regime], 0, model.positionAt(instant, storage)),
    );
  return {
    ...policy,
    problem,
    worth,
    outlook: (_, { step, regime, gain, dams }) => gain + worth(step + 1, [dams[0].storage], regime),
  };
}

/** The optimum for these probabilities, or with none required if the grid cannot reach them. */
async function optimum(
  problem: Problem,
  probabilities: readonly number[],
  checkpoint: Checkpoint,
): Promise<SolverResult> {
  const refuse = (_: unknown, message: string): never => {
    throw new HeadraceError("plugin", message);
  };
  const solver = exact.create({ method: "cutting-planes", randomize: true }, { refuse, registry: createRegistry([]) });
  const constraints = problem.constraints.map((constraint, index) => ({
    ...constraint,
    probability: probabilities[index],
  }));
  // Only its bound and multipliers are used, so its policy need not be measured.
  return solver.solve({ ...problem, constraints }, checkpoint, { draft: true }).catch((error) => {
    if (!(error instanceof HeadraceError && error.code === "infeasible")) throw error;
    return solver.solve({ ...problem, constraints: [] }, checkpoint, { draft: true });
  });
}

async function solve(
  problem: Problem,
  checkpoint: Checkpoint,
  { draft }: SolverHints = {},
): Promise<SolverResult<MilestonesData>> {
  const { curves, crossings } = ruleCurves(problem);
  const [min, max] = [curves.map((point) => point.min), curves.map((point) => point.max)];
  const data = { min, max, tables: solveGuide(compileLake({ ...problem, constraints: [] }), outside(min, max), false) };
  if (draft) {
    const value = restore(problem, data).worth?.(0, [problem.dams[0].storage.initial]) ?? 0;
    const constraints = problem.constraints.map(({ probability }) => ({
      probability,
      standardError: 0,
      multiplier: 0,
    }));
    return {
      policy: data,
      objective: value,
      standardError: 0,
      expectedGain: value,
      bound: value,
      iterations: 1,
      constraints,
    };
  }
  const measured = await measure(restore(problem, data), {
    checkpoint,
    budget: isOnGrid(problem) ? EXACT_BUDGET : undefined,
    scenarios: 30_000,
  });
  const reached = measured.constraints.map(({ probability }) => probability);
  const best = await optimum(
    problem,
    problem.constraints.map(({ probability }, index) => Math.min(probability, reached[index])),
    checkpoint,
  );

  const warnings = problem.constraints.flatMap(({ name, probability }, index) =>
    reached[index] < probability - 1e-9
      ? [
          `The rule curves hold "${name}" in ${formatPercent(reached[index])} of years, short of the ${formatPercent(probability)} required. The bound is for the probability reached.`,
        ]
      : [],
  );
  if (best.constraints.length < problem.constraints.length)
    warnings.push("The grid is too coarse to find the constrained optimum, so the bound ignores the constraints.");
  if (crossings.length > 0)
    warnings.push(`The rule curves cross at instant ${crossings.join(", ")}. The level that comes first prevails.`);
  return {
    policy: data,
    objective: measured.objective,
    standardError: measured.standardError,
    expectedGain: measured.expectedGain,
    bound: best.bound,
    iterations: 1 + best.iterations,
    constraints: measured.constraints.map((each, index) => ({
      ...each,
      multiplier: best.constraints[index]?.multiplier ?? 0,
    })),
    ruleCurves: curves,
    warnings,
  };
}

export const milestones: SolverPlugin = defineSolver({
  name: "milestones",
  description: "The operators' rule-curve heuristic. It reports the probability that it really reaches.",
  supports: [
    "constraints",
    ...PLANT_FEATURES,
    "gates",
    "blocks",
    "regimes",
    "release-first",
    "unseen-inflow-gains",
    "discount",
  ],
  create: () => withReleaseFirst({ check: (problem) => checkEngineSize(problem), solve, restore }),
});

export default milestones;
