// Maximises the criterion subject to P[constraint c holds] >= required[c], through the Lagrangian
//
//   max over policies of objective + sum of m[c] * (P[c holds] - required[c]),
//
// which one backward sweep solves for given multipliers m >= 0, and which bounds the optimum for every m.

import {
  type Checkpoint,
  createEngine,
  type EngineOptions,
  HeadraceError,
  isOnGrid,
  isRatio,
  type Policy,
  type Problem,
  type SolverResult,
  type Weights,
} from "@headrace/core";
import { coarseGridWarnings, rememberingRules, restoredFrom } from "@headrace/core/tables";
import { calibrate, type Measurement, nestedValue } from "@headrace/simulator";
import { constraintCosts } from "./costs";
import { cuttingPlanes } from "./cutting-planes";
import { conflict, nearestReachable, reach, withMost } from "./feasibility";
import { type ExactData, restorePolicy } from "./lottery";
import { bestLottery, type Member } from "./master";
import { type Column, leastBase, Pool, scoreOf } from "./pool";
import { ignoresGain, profitable } from "./profitable";
import { type Aimed, retargeting } from "./retarget";
import { singlePolicy } from "./single-policy";
import { steering } from "./steer";
import { uzawa } from "./uzawa";

export interface ExactOptions extends EngineOptions {
  method: "cutting-planes" | "uzawa";
  step?: number;
  iterations?: number;
  randomize: boolean;
}

interface Plan extends Aimed {
  members: Member[];
  data: ExactData;
  /** Uzawa's method found no policy that meets the targets, so one was looked for in another way. */
  unconverged: boolean;
}

/** A gap from which a lottery is worth suggesting. */
const WIDE_GAP = 0.002;

interface Effort {
  /** Years to measure a policy on, and the share of them for each try. */
  scenarios: number;
  share: number;
  budget: number;
  /** How far above its requirement a probability is first aimed, in standard errors of plain sampling. */
  margin: number;
}

/** Off the grid. A valley's decisions are searched for and take far longer, and its years have more error. */
function effortFor(problem: Problem): Effort {
  const { dams, steps } = problem;
  const years = (decisions: number, most: number): number => Math.max(2000, Math.min(most, decisions / steps));
  // A decision takes several times as long where a rule is followed on true numbers.
  const alone = rememberingRules(problem).length > 0 ? 1.2e5 : 3.6e5;
  if (dams.length === 1) return { scenarios: years(alone, 20_000), share: 0.6, budget: 4e5, margin: 0.7 };
  const decisions = 2e5 / dams.length;
  return { scenarios: years(decisions, 40_000), share: 0.5, budget: 2 * decisions, margin: 1.7 };
}

/** Whether the years are far too many to be followed one by one. */
function isSampled({ outcomes, constraints }: Problem, budget: number): boolean {
  const ways = outcomes.map((blocks) =>
    blocks.reduce((sum, { inflows, prices }) => sum + inflows.length * prices.length, 0),
  );
  return constraints.length > 0 && ways.reduce((all, count) => all * count) > budget ** 2;
}

/** The figures of a lottery on the grid, which are exact. */
function figuresOf(members: readonly Member[]): Measurement {
  const mean = (read: (column: Member["column"]) => number): number =>
    members.reduce((sum, { column, weight }) => sum + weight * read(column), 0);
  return {
    objective: scoreOf({ objective: mean(({ objective }) => objective), base: mean(({ base }) => base) }),
    standardError: 0,
    expectedGain: mean(({ expectedGain }) => expectedGain),
    constraints: members[0].column.probabilities.map((_, index) => ({
      probability: mean(({ probabilities }) => probabilities[index]),
      standardError: 0,
    })),
    scenarios: 0,
  };
}

async function planFor(pool: Pool, asked: readonly number[], options: ExactOptions): Promise<Plan | undefined> {
  const targets = asked === pool.required ? asked : await withMost(pool, asked);
  const byUzawa = options.method === "uzawa" && targets === pool.required;
  if (byUzawa) await uzawa(pool, targets, options.iterations ?? 800, options.step);
  if (!(await reach(pool, targets))) return undefined;
  if (!byUzawa) await cuttingPlanes(pool, targets);
  let single = pool.best(targets);
  if (!options.randomize && !byUzawa) single = await singlePolicy(pool, targets);
  const alone = single && [{ column: single, weight: 1 }];
  let members = alone && !options.randomize ? alone : (bestLottery(pool.columns, targets) ?? alone);
  if (!members) return undefined;
  const unconverged = byUzawa && members.some(ignoresGain);
  if (members.some(ignoresGain)) members = (await profitable(pool, members, targets, options.randomize)) ?? members;
  return planOf(pool, members, targets, unconverged);
}

async function planOf(pool: Pool, members: Member[], targets: readonly number[], unconverged = false): Promise<Plan> {
  const data: ExactData = { members: [] };
  for (const { column, weight } of members) data.members.push({ weight, tables: await pool.tables(column) });
  let policy: Policy | undefined;
  return {
    members,
    data,
    unconverged,
    targets,
    probabilities: figuresOf(members).constraints.map(({ probability }) => probability),
    multipliers: pool.bound(targets).multipliers,
    get policy() {
      policy ??= restoredFrom(data, restorePolicy(pool.engine, data));
      return policy;
    },
  };
}

async function planAt(pool: Pool, weights: Weights, opening?: Column): Promise<Plan> {
  const column = await pool.sweep(weights);
  const plan = await planOf(pool, [{ column, weight: 1 }], column.probabilities);
  if (opening) plan.data.members[0].opening = await pool.tables(opening);
  return plan;
}

function checkRatio(problem: Problem, required: readonly number[], { method }: ExactOptions): void {
  const { criterion } = problem;
  if (!isRatio(criterion)) return;
  const refuse = (path: string[], message: string): never => {
    throw new HeadraceError("invalid", [{ path, message: `The "${criterion.name}" criterion ${message}` }]);
  };
  if (method === "uzawa")
    refuse(["solver", "method"], "is a ratio, which `method: uzawa` cannot handle. Use `cutting-planes`.");
  if (leastBase(problem, required) <= 1e-9) {
    refuse(
      ["criterion"],
      "would give up all but the luckiest years, since the constraints are not required to hold together in any. Raise their `probability` until the chances of missing add up to less than 1.",
    );
  }
}

export async function solveExactly(
  problem: Problem,
  options: ExactOptions,
  checkpoint: Checkpoint,
  draft = false,
): Promise<SolverResult<ExactData>> {
  checkRatio(
    problem,
    problem.constraints.map(({ most, probability }) => (most ? 1 : probability)),
    options,
  );
  const pool = new Pool(problem, createEngine(problem, options), checkpoint);
  await pool.sweep({ gain: 1, multipliers: pool.required.map(() => 0), toll: 0 });
  pool.required = await withMost(pool, pool.required);
  const { required } = pool;
  checkRatio(problem, required, options);
  // A score is read between the points of the gain's axis, so its figures are measured as they are off the grid.
  const scored = problem.criterion.score !== undefined;
  const onGrid = isOnGrid(problem);
  let plan = await planFor(pool, required, options);
  const reachable = plan !== undefined;
  // Interpolation blurs a level, so the grid may miss a probability that true volumes reach.
  if (!plan && !onGrid) plan = await planFor(pool, await nearestReachable(pool), options);
  if (!plan) throw await conflict(pool);
  const costs =
    draft || !reachable || (options.method === "uzawa" && required.length > 1) ? [] : await constraintCosts(pool);

  let figures = figuresOf(plan.members);
  let nested: number | undefined;
  if ((!onGrid || scored) && !draft) {
    const retarget = retargeting((targets) => planFor(pool, targets, options));
    const adjust = steering(pool, (weights, opening) => planAt(pool, weights, opening), retarget);
    const cure = "Make `grid` finer, lower `probability`, or ease the level.";
    // A measured probability must clear its requirement by two standard errors, so the first try aims that much higher.
    const { scenarios, share, budget, margin } = effortFor(problem);
    const aims = plan.targets.map(
      (target, index) =>
        target + (plan?.multipliers[index] ? margin * Math.sqrt((target * (1 - target)) / (share * scenarios)) : 0),
    );
    const first = (reachable && isSampled(problem, budget) && (await planFor(pool, aims, options))) || plan;
    const { made, measured } = await calibrate(problem, {
      first,
      adjust,
      cure,
      checkpoint,
      crew: options.crew,
      scenarios,
      share,
      budget,
    });
    plan = made;
    if (!problem.risk) figures = measured;
    // Endless years end in the tables of the risk measure, so no figure of theirs can be measured.
    else if (!problem.endless) {
      const few = measured.scenarios === 0;
      nested = few ? await nestedValue(plan.policy, problem.risk.tails, budget, checkpoint) : undefined;
      figures = { ...figures, objective: nested ?? figures.objective, expectedGain: measured.expectedGain };
    }
  }
  // Where the grid is gloomier than the river, its bound is taken at the lower probabilities that proved enough.
  const { targets } = plan;
  const gloomy = !reachable || (!onGrid && figures.objective > pool.bound(required).bound);
  const { bound, multipliers } = pool.bound(
    gloomy ? required.map((each, index) => Math.min(each, targets[index])) : required,
  );

  const lotteryHelps =
    onGrid &&
    !scored &&
    required.length > 0 &&
    plan.members.length === 1 &&
    bound - figures.objective > WIDE_GAP * Math.abs(bound);
  const warnings = coarseGridWarnings(problem);
  const base = plan.members.reduce((sum, { column, weight }) => sum + weight * column.base, 0);
  if (plan.members.length > 1 && !options.randomize) {
    warnings.push(
      "No single policy was found that meets every constraint, so the result is a lottery, drawn once a year.",
    );
  }
  if (problem.endless && pool.columns[0].value - pool.columns[0].objective > 1e-8 * Math.abs(bound)) {
    warnings.push(
      "The repeating year had not settled, so the objective is only a lower bound on the policy's value. Lower `discount`.",
    );
  }
  if (plan.unconverged) {
    warnings.push("Uzawa's method did not reach the required probabilities. Raise `step` or `iterations`.");
  }
  return {
    policy: plan.data,
    objective: figures.objective,
    standardError: figures.standardError,
    expectedGain: figures.expectedGain,
    bound: scored ? Math.max(bound, figures.objective) : bound,
    boundFor: scored ? "none" : "grid",
    advice: lotteryHelps ? ["A lottery (--set solver.randomize=true) would narrow the gap."] : undefined,
    iterations: pool.sweeps,
    constraints: figures.constraints.map((each, index) => ({
      ...each,
      multiplier: multipliers[index] / base,
      cost: costs[index],
    })),
    lottery:
      plan.members.length > 1
        ? plan.members.map(({ column, weight }) => ({
            weight,
            objective: column.objective,
            probabilities: column.probabilities,
          }))
        : undefined,
    goal: problem.risk && {
      label: `Risk-adjusted gain (${problem.risk.name})${onGrid || nested !== undefined ? "" : ", on the grid"}`,
      unit: "gain",
      atLeast: false,
    },
    history: pool.history,
    kernel: pool.engine.kernel,
    warnings,
  };
}

/** Whether some lottery meets the constraints on the grid. */
export async function canBeMet(problem: Problem, options: ExactOptions, checkpoint: Checkpoint): Promise<boolean> {
  const criterion = { name: problem.criterion.name, onMiss: () => ({ earlier: 1, later: 1 }) };
  const plain = { ...problem, criterion };
  const pool = new Pool(plain, createEngine(plain, options), checkpoint);
  await pool.sweep({ gain: 0, multipliers: pool.required.map(() => 1), toll: 0 });
  return reach(pool, pool.required);
}
