import {
  checkEngineSize,
  defineSolver,
  formatNumber,
  formatPercent,
  isOnGrid,
  limitsSchema,
  type Policy,
  type Problem,
  type SolverPlugin,
  type SolverResult,
  withReleaseFirst,
} from "@headrace/core";
import { labelsOf, missOf, solveGuide } from "@headrace/core/tables";
import { measure } from "@headrace/simulator";
import { bracketChance, bracketGain, FIRST_POINTS, type Precision } from "./bracket";
import { evaluate } from "./evaluate";
import { compileViability, type Settings, SUPPORTED } from "./model";
import { guideOf, type ViabilityData, viabilityPolicy } from "./policy";
import { checkTargets, type Sweeper } from "./sweep";
import { trueGain } from "./true-gain";

interface Aim extends Precision {
  gain?: number;
  probability?: number;
}

async function solve(problem: Problem, aim: Aim, settings: Settings): Promise<SolverResult<ViabilityData>> {
  const model = compileViability(problem, settings.limits);
  const { probability } = aim;
  const onGrid = isOnGrid(problem);
  const guide = solveGuide(model, (step) => missOf(problem, step), true);
  const dataOf = (sweeper: Sweeper, gain: number, need: number, typicalNeed: number[] = []): ViabilityData => ({
    gain,
    need,
    axis: sweeper.axis,
    typicalNeed,
    standings: labelsOf(model.watch),
    values: sweeper.arrays.values,
    guide,
  });
  const policyFor = (sweeper: Sweeper, need: number): Policy =>
    viabilityPolicy(problem, model, dataOf(sweeper, need * sweeper.axis.spacing, need));

  const found = await (probability === undefined
    ? bracketChance(model, aim.gain ?? 0, aim, settings)
    : bracketGain(model, probability, aim, settings));
  const promised =
    probability === undefined || onGrid
      ? undefined
      : await trueGain(model, found, { ...aim, probability }, policyFor, settings);
  const bracket = promised ?? found;
  const { sweeper, gain, need, low, high } = bracket;
  const { chance, expectedGain, probabilities, typicalNeed } = await evaluate(
    sweeper,
    guideOf(model, guide),
    need,
    settings.checkpoint,
  );
  const data = dataOf(sweeper, gain, need, typicalNeed);

  const measured = onGrid
    ? {
        objective: chance,
        standardError: 0,
        expectedGain,
        constraints: probabilities.map((each) => ({ probability: each, standardError: 0 })),
      }
    : (promised?.measured ??
      (await measure(viabilityPolicy(problem, model, data), { checkpoint: settings.checkpoint })));
  const warnings = bracket.closed
    ? []
    : ["The bracket is wider than `tolerance`. Lower `gainStep` or raise `limits` to narrow it."];
  const held = problem.constraints.some(({ cost }) => !cost) ? ", constraints held" : "";
  const figures =
    probability === undefined
      ? {
          objective: measured.objective,
          standardError: measured.standardError,
          bound: Math.max(high, chance),
          goal: {
            label: `Chance of ${formatNumber(gain, Number.isInteger(gain) ? 0 : 2)} or more${held}`,
            unit: "probability" as const,
            atLeast: onGrid && sweeper.axis.spacing !== model.unit,
          },
        }
      : {
          objective: low,
          standardError: 0,
          bound: high,
          goal: {
            label: `Gain viable in ${formatPercent(probability)} of years`,
            unit: "gain" as const,
            atLeast: onGrid && high > low,
          },
        };
  return {
    ...figures,
    policy: data,
    expectedGain: measured.expectedGain,
    iterations: bracket.sweeps,
    constraints: measured.constraints.map((each) => ({ ...each, multiplier: 0 })),
    kernel: sweeper.kernels.name,
    advice: promised && [
      `On true volumes, this gain was viable in ${formatPercent(measured.objective)} ± ${formatPercent(measured.standardError)} of fresh years. A finer \`grid\` may raise the gain.`,
    ],
    warnings,
  };
}

export const viability: SolverPlugin = defineSolver({
  name: "viability",
  description:
    "The best chance of earning `gain` and holding every constraint, or the largest gain viable at `probability`.",
  supports: SUPPORTED,
  ignoresProbabilities: true,
  options: {
    type: "object",
    properties: {
      gain: { type: "number", description: "The year's gain to reach." },
      probability: {
        type: "number",
        exclusiveMinimum: 0,
        maximum: 1,
        description: "In place of `gain`: the chance to keep.",
      },
      tolerance: {
        type: "number",
        minimum: 0,
        maximum: 1,
        default: 0.003,
        description: "The widest bracket: in probability, or as a share of the gain found.",
      },
      gainStep: {
        type: "number",
        exclusiveMinimum: 0,
        description: "Fixes the step of the gain grid, which `tolerance` sets otherwise.",
      },
      kernel: { enum: ["simd", "plain"], description: "`plain` runs the TypeScript twins of the SIMD kernels." },
      limits: limitsSchema,
    },
  },
  create({ kernel, limits, ...aim }, { refuse }) {
    if (aim.gain === undefined && aim.probability === undefined)
      refuse("gain", "is missing. Add the gain to reach, or a `probability` to find the largest viable gain.");
    if (aim.gain !== undefined && aim.probability !== undefined)
      refuse("probability", "is given beside `gain`. Keep one, and the solver finds the other.");
    return withReleaseFirst({
      check(problem) {
        checkEngineSize(problem, { limits });
        checkTargets(problem, FIRST_POINTS, limits);
      },
      solve: (problem, checkpoint) => solve(problem, aim, { kernel, limits, checkpoint }),
      async reaches(problem, checkpoint) {
        const model = compileViability(problem, limits);
        // Every year earns this much, so only the constraints are at stake.
        const { low } = await bracketChance(model, -Infinity, { tolerance: 1 }, { kernel, limits, checkpoint });
        return low >= (aim.probability ?? 0) * (1 - 1e-6);
      },
      restore: (problem, data: ViabilityData) => viabilityPolicy(problem, compileViability(problem, limits), data),
    });
  },
});
