import { unsupportedFeatures } from "../contracts/features";
import type { Policy, PolicyData } from "../contracts/policy";
import type { Problem } from "../contracts/problem";
import type { BoundFor, ConstraintResult, RunControl, Solver, SolverPlugin, SolverResult } from "../contracts/solver";
import { HeadraceError } from "../errors";
import { isOnGrid } from "../grid/lattice";
import { createCheckpoint } from "./checkpoint";
import { type Demand, demandOf } from "./demand";
import { explained } from "./out-of-reach";

/** A solver with its options applied, and what its plugin declares. */
export interface ConfiguredSolver
  extends Solver,
    Pick<SolverPlugin, "name" | "supports" | "ignoresProbabilities" | "startsWarm" | "gridless"> {
  /** The solvers to suggest for a problem that this one does not support. */
  alternatives?: readonly Pick<SolverPlugin, "name" | "supports">[];
}

/** The figures of a solve, as plain JSON. */
export interface Summary extends Omit<SolverResult, "policy" | "constraints" | "warnings"> {
  name: string;
  solver: string;
  criterion: string;
  boundFor: BoundFor;
  /** (bound - objective) / abs(bound). */
  gap: number;
  seconds: number;
  /** For a plan from today: its step. Gains and probabilities are for the rest of the year. */
  firstStep?: number;
  grid: number;
  /** The solver made no use of the grid. */
  gridless?: boolean;
  /** Some volume is off the grid, so `bound` is that of the discretised problem. */
  interpolated: boolean;
  /** The horizon is endless and off the grid, so the worth of later years is that of the discretised problem. */
  laterYearsOnGrid?: boolean;
  /** The policy beats that bound on true volumes, so none is known: `bound` repeats `objective`. */
  boundBeaten: boolean;
  constraints: readonly (ConstraintResult & Demand & { name: string })[];
  warnings: readonly string[];
}

export interface Solution {
  summary: Summary;
  policy: Policy;
  /** What a policy file stores. */
  data: PolicyData;
}

const NOISE = 1e-9;

function relativeGap(bound: number, objective: number): number {
  const gap = (bound - objective) / (Math.abs(bound) || Math.abs(objective) || 1);
  // A lottery's weights come from a linear programme, whose rounding can put it a hair over the bound.
  return (gap > -NOISE && gap < 1e-12) || Math.abs(bound - objective) < 1e-11 ? 0 : gap;
}

/** Refuses a problem that the solver does not support, or that is plainly too large for it. */
export function checkSolvable(problem: Problem, solver: ConfiguredSolver): void {
  const unsupported = unsupportedFeatures(problem, solver.supports);
  if (unsupported.length > 0) {
    const able = solver.alternatives
      ?.filter(({ supports }) => unsupportedFeatures(problem, supports).length === 0)
      .map(({ name }) => `"${name}"`);
    const cure =
      able?.length === 0
        ? "No other solver handles all of this study, so simplify it."
        : `Change \`solver.use\`${able ? ` to ${able.join(" or ")}` : ""}.`;
    const message = `The "${solver.name}" solver cannot handle ${unsupported.join(", nor ")}. ${cure}`;
    throw new HeadraceError("invalid", [{ path: ["solver", "use"], message }]);
  }
  solver.check?.(problem);
}

export interface SolveOptions extends RunControl {
  /** An earlier solution by the same solver, to start from. */
  start?: Pick<Solution, "summary" | "data">;
  /** Only the policy's `worth` is wanted: the figures may be rough, and the constraints not quite met. */
  draft?: boolean;
}

export async function solve(
  problem: Problem,
  solver: ConfiguredSolver,
  { start, draft, ...control }: SolveOptions = {},
): Promise<Solution> {
  if (start && !solver.startsWarm) {
    throw new HeadraceError(
      "invalid",
      `The "${solver.name}" solver cannot start from an earlier policy. Leave the start out, or change \`solver.use\`.`,
    );
  }
  if (start && start.summary.solver !== solver.name) {
    throw new HeadraceError(
      "invalid",
      `The policy to start from was made by the "${start.summary.solver}" solver. Give one made by "${solver.name}".`,
    );
  }
  const started = performance.now();
  checkSolvable(problem, solver);
  const checkpoint = createCheckpoint(control);
  const {
    policy: data,
    constraints,
    warnings = [],
    ...figures
  } = await (async () => solver.solve(problem, checkpoint, { start: start?.data, draft, crew: control.crew }))().catch(
    async (error) => {
      const unreachable = error instanceof HeadraceError && error.code === "infeasible";
      throw unreachable && !draft ? await explained(error, problem, solver, checkpoint) : error;
    },
  );
  const seconds = (performance.now() - started) / 1000;
  const { objective, bound: given, expectedGain, standardError, iterations, boundFor = "grid", ...details } = figures;
  if (![objective, given, expectedGain, standardError].every(Number.isFinite)) {
    throw new HeadraceError(
      "invalid",
      `The "${solver.name}" solver's result is not a finite number. Check the study for extreme prices or costs.`,
    );
  }
  const interpolated = !solver.gridless && !isOnGrid(problem);
  const beaten = interpolated && boundFor === "grid" && objective - 3 * standardError > given + 1e-9 * Math.abs(given);
  const bound = beaten ? objective : given;
  const caveat = `On true volumes the policy beats the optimum of the discretised problem (${Number(given.toPrecision(8))}), so no bound is known. A finer \`grid\` may do better.`;
  const summary: Summary = {
    name: problem.name,
    solver: solver.name,
    criterion: problem.criterion.name,
    objective,
    bound,
    boundFor: beaten ? "none" : boundFor,
    gap: relativeGap(bound, objective),
    expectedGain,
    standardError,
    iterations,
    seconds,
    ...(problem.firstStep && { firstStep: problem.firstStep }),
    grid: problem.grid,
    ...(solver.gridless && { gridless: true }),
    interpolated,
    ...(interpolated && problem.endless && { laterYearsOnGrid: true }),
    boundBeaten: beaten,
    constraints: problem.constraints.map((constraint, index) => {
      const { name, probability } = constraint;
      return {
        name,
        ...demandOf(solver.ignoresProbabilities ? { ...constraint, probability: 0, most: false } : constraint),
        ...constraints[index],
        ...(Math.abs(constraints[index].probability - probability) < NOISE / 10 && { probability }),
      };
    }),
    warnings: beaten ? [...warnings, caveat] : warnings,
    ...details,
    ...(details.ruleCurves && {
      ruleCurves: details.ruleCurves.filter(({ instant }) => instant > (problem.firstStep ?? 0)),
    }),
  };
  let policy: Policy | undefined;
  return {
    summary,
    data,
    get policy(): Policy {
      policy ??= solver.restore(problem, data);
      return policy;
    },
  };
}
