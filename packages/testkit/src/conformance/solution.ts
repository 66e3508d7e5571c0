// What holds of any solution, whichever plugin is on trial.

import { HeadraceError, isRatio, type Policy, type Problem, type Registry, type Summary } from "@headrace/core";
import { measure } from "@headrace/simulator";
import {
  createStudy,
  decodePolicy,
  encodePolicy,
  type SolvedStudy,
  type Study,
  type StudyDefinition,
  solveStudy,
} from "@headrace/study";
import { everyYear } from "../brute-force";
import { scoredGain, totalGain, weightOfYear } from "../history";
import { storagesOf } from "./purity";
import { Breach, type Rule, shown, slackOf, under } from "./rules";
import { optimumOf, type Payoff, worthOf } from "./worth";

/** An estimate may be this many standard errors out. */
const ERRORS = 5;

/** The study has been turned down with a reason, as any plugin may do, so it proves nothing. */
export class Refusal extends Breach {}

/** A refusal points at what the study should change, which a fault in a plugin's code does not. */
function asRefusal(error: unknown): unknown {
  const refused =
    error instanceof HeadraceError &&
    ["invalid", "too-large"].includes(error.code) &&
    error.faults.every(({ path }) => path);
  return refused ? new Refusal("options", error.message, error) : error;
}

export function studyOf(definition: StudyDefinition, registry: Registry): Study {
  try {
    return createStudy(definition, { registry });
  } catch (error) {
    throw asRefusal(error);
  }
}

/** Undefined for a study that its solver calls infeasible. */
export const solveIfFeasible = (study: Study): Promise<SolvedStudy | undefined> =>
  solveStudy(study).catch((error) => {
    if (error instanceof HeadraceError && error.code === "infeasible") return undefined;
    throw asRefusal(error);
  });

/** Only evaporation can take a small study off its grid of 1 hm3, and a bound is then that of the discretised problem. */
export const staysOnGrid = ({ dams, outcomes }: Problem): boolean =>
  dams.every((dam) =>
    storagesOf(dam)
      .filter(Number.isInteger)
      .every((storage) => outcomes.every((_, step) => Number.isInteger(dam.evaporation?.(storage, step) ?? 0))),
  );

/** The criterion's value for a policy. */
export function objectiveOf(policy: Policy): number {
  const { problem } = policy;
  const counted = worthOf(policy, (year) => scoredGain(problem, year), true);
  return isRatio(problem.criterion) ? counted / worthOf(policy, (year) => weightOfYear(problem, year)) : counted;
}

/** A solver with a goal of its own can be judged only if its policy scores years in that goal's unit. */
function scoreOf({ summary: { goal }, policy }: SolvedStudy): Payoff | undefined {
  const comparable = policy.score && (goal?.unit ?? "gain") === (policy.unit ?? "gain");
  return comparable ? (year): number => policy.score?.(totalGain(year), year.held) as number : undefined;
}

export const livesOf = (policy: Policy): string =>
  JSON.stringify(
    everyYear(policy).map(({ weight, steps }) => [
      weight,
      steps.map(({ dams }) => dams.map(({ release, spill }) => [release, spill])),
    ]),
  );

/** Off the grid, a solver with a goal of its own estimates its other figures, whatever the error of that goal. */
const isExact = ({ standardError, goal, interpolated }: Summary): boolean =>
  standardError === 0 && !(goal && interpolated);

function checkFigures(solved: SolvedStudy): void {
  const { summary, policy } = solved;
  function compare(name: string, reported: number, truth: number, slack: number): void {
    if (Math.abs(reported - truth) <= slackOf(truth) + slack) return;
    throw new Breach(
      "figures",
      `${name} is ${shown(reported)}, and over all its years the policy has ${shown(truth)}.`,
    );
  }
  const score = scoreOf(solved);
  if (score || !summary.goal) {
    const truth = score ? worthOf(policy, score) : objectiveOf(policy);
    const modest = summary.goal?.atLeast && summary.objective <= truth;
    if (!modest) compare("`objective`", summary.objective, truth, ERRORS * summary.standardError);
  }
  // A summary has no error for its expected gain, so an estimate is allowed that of the objective, where they are one.
  const plain = !summary.goal && summary.objective === summary.expectedGain;
  if (plain || isExact(summary))
    compare("`expectedGain`", summary.expectedGain, worthOf(policy, totalGain), ERRORS * summary.standardError);
  for (const [index, { name, probability, standardError, required }] of summary.constraints.entries()) {
    const truth = worthOf(policy, ({ held }) => Number(held[index]));
    compare(`The probability of "${name}"`, probability, truth, ERRORS * standardError);
    if (truth < (required ?? 0) - 1e-6 - ERRORS * standardError && summary.warnings.length === 0)
      throw new Breach("required", `"${name}" holds with probability ${shown(truth)}, and ${required} is required.`);
  }
}

/** The simulator, following every year of the policy, finds the figures that the solve reported. */
async function checkSimulation({ summary, policy }: SolvedStudy): Promise<void> {
  // An endless horizon has no last year to simulate.
  if (policy.problem.endless || !isExact(summary)) return;
  const simulated = await measure({ ...policy, score: undefined });
  const pairs = [
    { name: "an expected gain", reported: summary.expectedGain, found: simulated.expectedGain },
    ...summary.constraints.map(({ name, probability }, index) => ({
      name: `for "${name}" a probability`,
      reported: probability,
      found: simulated.constraints[index].probability,
    })),
  ];
  const odd = pairs.find(({ reported, found }) => Math.abs(reported - found) > slackOf(found));
  if (odd && simulated.scenarios === 0)
    throw new Breach(
      "simulation",
      `Solving gives ${odd.name} of ${shown(odd.reported)}, and simulating ${shown(odd.found)}.`,
    );
}

/** The policy's releases are possible, the figures are its own, and it is the same after a policy file. */
export async function checkSolution(solved: SolvedStudy): Promise<void> {
  const policy = under("results", () => solved.policy);
  const lives = under("releases", () => livesOf(policy));
  if (under("pure", () => livesOf(policy)) !== lives)
    throw new Breach("pure", "The policy made other releases when it lived the same years again.");
  under("releases", () => checkFigures(solved));
  await checkSimulation(solved);
  const { registry } = solved.study;
  if (under("file", () => livesOf(decodePolicy(encodePolicy(solved), { registry }).policy)) !== lives) {
    throw new Breach(
      "file",
      "Read back, the policy makes other releases. Its data must be finite JSON, Float32Array or Float64Array, and all that `restore` needs.",
    );
  }
}

/** The best policy that the exact solver finds, if its years show that it meets the constraints. */
export async function witnessOf({ definition, registry }: Study): Promise<Policy | undefined> {
  const solved = await solveIfFeasible(studyOf({ ...definition, solver: { use: "exact" } }, registry)).catch(
    (error) => {
      // A study that the exact solver turns down says nothing against the plugin on trial.
      if (error instanceof Refusal) return undefined;
      throw error;
    },
  );
  const meets = solved?.policy.problem.constraints.every(
    ({ probability }, index) => worthOf(solved.policy, ({ held }) => Number(held[index])) >= probability - 1e-9,
  );
  return meets ? solved?.policy : undefined;
}

/** With no probability required the optimum is that of brute force, and otherwise at least that of a witness. */
export async function checkBound(solved: SolvedStudy, rule: Rule): Promise<void> {
  const { summary, study } = solved;
  const { problem } = study;
  const score = scoreOf(solved);
  if (summary.boundFor === "none" || !staysOnGrid(problem) || (summary.goal && !score)) return;
  let best: number;
  if (isRatio(problem.criterion) || summary.constraints.some(({ required }) => required)) {
    const witness = await witnessOf(study);
    if (!witness) return;
    best = score ? worthOf(witness, score) : objectiveOf(witness);
  } else best = optimumOf(problem, score ?? ((year): number => scoredGain(problem, year)));
  if (summary.bound >= best - slackOf(best)) return;
  throw new Breach(
    rule,
    `The bound of "${summary.solver}" is ${shown(summary.bound)}, and a policy reaches ${shown(best)}.`,
  );
}
