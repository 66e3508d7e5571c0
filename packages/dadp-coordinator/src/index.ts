import {
  defineSolver,
  limitsSchema,
  PLANT_FEATURES,
  type Plugin,
  type SolverPlugin,
  suggest,
  withReleaseFirst,
} from "@headrace/core";
import { compileValley } from "@headrace/core/tables";
import { constant, inflow, storage } from "./information";
import { type DadpData, dadpPolicy } from "./policy";
import { scenesOf } from "./scenes";
import { checkDadpSize } from "./size";
import { solveDadp } from "./solve";

export const dadp: SolverPlugin = defineSolver({
  name: "dadp",
  description: "Decomposes a valley by pricing the water between its dams. Time grows in step with their number.",
  supports: ["valley", "constraints", ...PLANT_FEATURES, "regimes", "release-first", "discount"],
  automatic: true,
  startsWarm: true,
  options: {
    type: "object",
    properties: {
      information: {
        type: "string",
        default: "constant",
        description: "The information plugin: what the prices may depend on.",
      },
      window: {
        type: "integer",
        minimum: 1,
        maximum: 3,
        default: 2,
        description: "Adjacent dams solved together for the policy.",
      },
      method: { enum: ["lbfgs", "gradient"], default: "lbfgs", description: "How the prices are moved." },
      step: {
        type: "number",
        exclusiveMinimum: 0,
        description: "For `gradient`: the change of a price for each hm3 of residual.",
      },
      iterations: {
        type: "integer",
        minimum: 1,
        default: 2000,
        description: "The most times that the dams are solved for new prices.",
      },
      tolerance: {
        type: "number",
        minimum: 0,
        default: 2e-6,
        description: "L-BFGS stops when 15 steps lower the bound by less than this share.",
      },
      scenarios: {
        type: "integer",
        minimum: 80,
        description: "Years to measure the policy on; by default set by the valley's size.",
      },
      kernel: { enum: ["simd", "plain"], description: "`plain` runs the TypeScript twins of the SIMD kernels." },
      limits: limitsSchema,
    },
  },
  create(given, { registry, refuse }) {
    const known = registry.list("information").map(({ name }) => name);
    const information =
      registry.find("information", given.information) ??
      refuse(
        "information",
        `is "${given.information}", and no information plugin has that name. ${suggest(given.information, known)}`,
      );
    if (given.step !== undefined && given.method !== "gradient")
      refuse("step", "applies only to `method: gradient`. Set that, or remove it.");
    const options = { ...given, information };
    return withReleaseFirst<DadpData>({
      check: (problem) => checkDadpSize(problem, options),
      solve: (problem, checkpoint, hints) => solveDadp(problem, options, checkpoint, hints),
      restore: (problem, data: DadpData) =>
        dadpPolicy(compileValley(problem, given.limits), scenesOf(problem, information, data.fitted), data),
    });
  },
});

export { constant, inflow, storage };

const plugins: readonly Plugin[] = [dadp, constant, inflow, storage];
export default plugins;
