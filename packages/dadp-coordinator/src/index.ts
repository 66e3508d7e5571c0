import {
  defineSolver,
  type InformationPlugin,
  limitsSchema,
  PLANT_FEATURES,
  type Plugin,
  type Problem,
  type SolverPlugin,
  type SolverResult,
  suggest,
  withReleaseFirst,
} from "@headrace/core";
import { checkValleyRules } from "@headrace/core/tables";
import { constant, defaultInformation, inflow, storage, wetness } from "./information";
import { dadpJobs, type Outlook } from "./jobs";
import { hasCode, solveWhole, type WholeData, wholeSolver } from "./last-resort";
import { modelOf } from "./model";
import { leftToWin, UNPROVEN } from "./most";
import { type DadpData, dadpPolicy } from "./policy";
import { type Scenes, scenesOf, withOptions } from "./scenes";
import { checkDadpSize } from "./size";
import { solveDadp } from "./solve";
import { WIDEST } from "./windows";

export const dadp: SolverPlugin = defineSolver({
  name: "dadp",
  description: "Decomposes a valley by pricing the water between its dams. Time grows in step with their number.",
  supports: [
    "valley",
    "constraints",
    "hard-rules",
    "rule-costs",
    "most-probable",
    ...PLANT_FEATURES,
    "gates",
    "blocks",
    "regimes",
    "release-first",
    "unseen-inflow-gains",
    "discount",
  ],
  automatic: true,
  startsWarm: true,
  options: {
    type: "object",
    properties: {
      information: {
        type: ["string", "object"],
        description:
          "What the prices may depend on: an information plugin's name, or {use, ...options}. By default `constant`, or `wetness` on a flashy river.",
      },
      window: {
        type: "integer",
        minimum: 1,
        maximum: WIDEST,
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
        description: "L-BFGS stops when 15 steps lower the bound by less than this share: 2e-6, or 5e-5 off the grid.",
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
  create(given, context) {
    const { registry, refuse } = context;
    const known = registry.list("information").map(({ name }) => name);
    const find = (name: string): InformationPlugin =>
      registry.find("information", name) ??
      refuse("information", `is "${name}", and no information plugin has that name. ${suggest(name, known)}`);
    const { use, ...options } = typeof given.information === "object" ? given.information : { use: given.information };
    const named = use === undefined ? undefined : withOptions(find(`${use}`), options);
    if (given.step !== undefined && given.method !== "gradient")
      refuse("step", "applies only to `method: gradient`. Set that, or remove it.");

    const scenesFor = (problem: Problem, { information, fitted }: Outlook): Scenes =>
      scenesOf(problem, [named, wetness].find((plugin) => plugin?.name === information) ?? constant, fitted);
    const whole = wholeSolver(given, context);
    return withReleaseFirst<DadpData | WholeData>({
      check(problem, choosing) {
        checkValleyRules(problem, choosing);
        checkDadpSize(problem, given);
      },
      async solve(problem, checkpoint, { start, draft, crew } = {}) {
        const options = { ...given, information: named ?? defaultInformation(problem), crew };
        const resort = (reason: string) => solveWhole(whole, problem, reason, checkpoint, { crew, draft });
        let result: SolverResult<DadpData>;
        try {
          result = await solveDadp(problem, options, checkpoint, {
            start: start && "whole" in start ? undefined : start,
            draft,
          });
        } catch (error) {
          if (!hasCode(error, "infeasible")) throw error;
          const solved = await resort("Decomposition found no policy that meets the constraints");
          if (!solved) throw error;
          return solved;
        }
        if (draft || leftToWin(problem, result) === 0) return result;
        const surest = await resort("Decomposition cannot tell the highest probability that can be reached");
        return surest ?? { ...result, warnings: [UNPROVEN, ...(result.warnings ?? [])] };
      },
      // The prices of a draft find out if the constraints are out of reach.
      reaches: (problem, checkpoint) =>
        solveDadp(problem, { ...given, information: constant, window: 1 }, checkpoint, { draft: true }).then(
          () => true,
        ),
      restore: (problem, data) =>
        "whole" in data
          ? whole.restore(problem, data.whole)
          : dadpPolicy(modelOf(problem, given.limits), scenesFor(problem, data), data),
      jobs: dadpJobs(scenesFor, given),
    });
  },
});

export { constant, inflow, storage, wetness };

const plugins: readonly Plugin[] = [dadp, constant, wetness, inflow, storage];
export default plugins;
