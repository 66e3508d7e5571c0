import {
  checkEngineSize,
  createEngine,
  defineSolver,
  limitsSchema,
  PLANT_FEATURES,
  type SolverPlugin,
  withReleaseFirst,
} from "@headrace/core";
import { checkValleyRules, usualSweeps } from "@headrace/core/tables";
import { type ExactData, restorePolicy } from "./lottery";
import { canBeMet, solveExactly } from "./solve";

/** Operations in all, about a quarter of a minute, beyond which a valley that names no solver is left to another. */
const VALLEY_PATIENCE = 3e10;

/** Operations a sweep to spend on explaining why constraints cannot be met. */
const EXPLAINING = 1e10;

export const exact: SolverPlugin = defineSolver({
  name: "exact",
  description: "Dynamic programming over every state, with one multiplier a constraint.",
  supports: [
    "valley",
    "constraints",
    "hard-rules",
    "rule-costs",
    "joint-rules",
    "most-probable",
    "gain-at-stake",
    "scored-years",
    ...PLANT_FEATURES,
    "gates",
    "blocks",
    "target",
    "regimes",
    "release-first",
    "unseen-inflow-gains",
    "discount",
    "endless",
    "risk",
  ],
  automatic: true,
  options: {
    type: "object",
    properties: {
      method: {
        enum: ["cutting-planes", "uzawa"],
        default: "cutting-planes",
        description: "How the multipliers are found.",
      },
      step: {
        type: "number",
        exclusiveMinimum: 0,
        description: "Uzawa's step; 1% of the unconstrained gain by default.",
      },
      iterations: { type: "integer", minimum: 1, maximum: 10000, description: "Uzawa's sweeps; 800 by default." },
      randomize: {
        type: "boolean",
        default: false,
        description: "Allows a lottery among policies, drawn once a year, which attains the bound.",
      },
      gainPoints: {
        type: "integer",
        minimum: 8,
        description: "Points on the grid of the gain so far, for criteria that put it at stake; 200 by default.",
      },
      kernel: { enum: ["simd", "plain"], description: "`plain` runs the TypeScript twins of the SIMD kernels." },
      limits: limitsSchema,
    },
  },
  create(options, { refuse }) {
    for (const option of ["step", "iterations"] as const) {
      if (options[option] !== undefined && options.method !== "uzawa") {
        refuse(option, "applies only to `method: uzawa`. Set that, or remove it.");
      }
    }
    return withReleaseFirst({
      check(problem, choosing) {
        checkValleyRules(problem, choosing);
        const patient = !choosing || problem.dams.length === 1 || problem.risk || problem.endless;
        checkEngineSize(problem, {
          limits: { ...(patient ? {} : { operations: VALLEY_PATIENCE / usualSweeps(problem) }), ...options.limits },
        });
      },
      solve: (problem, checkpoint, hints) =>
        solveExactly(problem, { ...options, crew: hints?.crew }, checkpoint, hints?.draft),
      reaches: (problem, checkpoint) =>
        canBeMet(problem, { ...options, limits: { operations: EXPLAINING, ...options.limits } }, checkpoint),
      restore: (problem, data: ExactData) => restorePolicy(createEngine(problem, options), data),
    });
  },
});

export default exact;
