import { defineSolver, PLANT_FEATURES, type SolverHints, type SolverPlugin } from "@headrace/core";
import { restorePolicy, type SddpData } from "./policy";
import { checkScope } from "./scope";
import { solveSddp } from "./solve";

export const sddp: SolverPlugin = defineSolver({
  name: "sddp",
  description:
    "Stochastic dual dynamic programming: a valley of any size on its true volumes, with a bound for every policy.",
  supports: ["valley", "constraints", ...PLANT_FEATURES, "regimes", "discount"],
  automatic: true,
  gridless: true,
  startsWarm: true,
  options: {
    type: "object",
    properties: {
      gap: {
        type: "number",
        minimum: 0,
        maximum: 1,
        description: "The relative gap at which to stop. By default it goes on while that is cheap.",
      },
      iterations: {
        type: "integer",
        minimum: 1,
        description: "The most iterations. The best policy so far is returned.",
      },
      seconds: {
        type: "number",
        exclusiveMinimum: 0,
        description: "The most time to iterate for. Measuring the policy comes after it.",
      },
      seed: {
        type: "integer",
        minimum: 0,
        maximum: 4294967295,
        default: 1,
        description: "Of the years that are drawn.",
      },
    },
  },
  create: (options) => ({
    check: checkScope,
    solve: (problem, checkpoint, hints?: SolverHints<SddpData>) => solveSddp(problem, options, checkpoint, hints),
    restore: restorePolicy,
  }),
});

export default sddp;
