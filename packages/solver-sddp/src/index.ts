import { defineSolver, PLANT_FEATURES, type SolverHints, type SolverPlugin, withReleaseFirst } from "@headrace/core";
import { laneRunner } from "./lane";
import { openPolicy, type SddpData } from "./policy";
import { checkScope } from "./scope";
import { solveSddp } from "./solve";
import { batchPlayer } from "./years";

export const sddp: SolverPlugin = defineSolver({
  name: "sddp",
  description:
    "Stochastic dual dynamic programming: a valley of any size on its true volumes, with a bound for every policy.",
  supports: [
    "valley",
    "constraints",
    ...PLANT_FEATURES,
    "regimes",
    "discount",
    "release-first",
    "endless",
    "risk",
    "gates",
    "overflow",
    "delay",
    "links",
    "blocks",
    "arrivals-by-block",
    "market",
  ],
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
  create: (options) =>
    withReleaseFirst({
      check: checkScope,
      solve: (problem, checkpoint, hints?: SolverHints<SddpData>) => solveSddp(problem, options, checkpoint, hints),
      restore: (problem, data) => openPolicy(problem, data).policy,
      jobs: { train: laneRunner, play: batchPlayer },
    }),
});

export default sddp;
