// First the relaxed programmes are trained, which gives the bound. Then the plan is steered, for head, minimums and levels.
// Last, the policy is measured on years that played no part in making it.

import { type Checkpoint, formatPercent, type Problem, type SolverHints, type SolverResult } from "@headrace/core";
import { caveatsOf } from "./caveats";
import { type Held, holdLevels } from "./charges";
import { lastFigures } from "./estimate";
import { loadHighs } from "./lp/load";
import { boundOf, pack, unpack } from "./plan";
import type { SddpData } from "./policy";
import type { Run } from "./run";
import { unshaped } from "./scope";
import { hasHead } from "./stage/head";
import { freePlan } from "./steer";
import { isSmallTree, surveyOf } from "./survey";
import { type Aim, cutOpenings, firstCuts, train } from "./train";
import { usualRegisters } from "./usual";

export interface SddpOptions {
  gap?: number;
  iterations?: number;
  seconds?: number;
  seed: number;
}

const GAPS = { tree: 1e-4, lake: 5e-4, valley: 1e-3, rough: 2e-3 };
/** Work, in units of about 4 ns of one core: what is cheap, and the most for a default gap and for one that is asked for. */
const WORK = { cheap: 1e9, most: 1.5e10, insisting: 2.5e11 };
/** Of the gap aimed at, the share that the straight pieces of curves may take. */
const PIECES = 0.3;
/** Of the work on the bound, the share that each new steering gets. */
const RETRAINING = 0.25;
/** The last estimate starts with a year for every five iterations, within these numbers, and ends once its standard error is under `precision` of the gain. Beside a gap of many errors, `coarse` will do. */
const LAST = { years: 24, most: 200, precision: 3e-4, coarse: 1e-3, errors: 20 };

/** How far each curve's pieces may be over it. */
function toleranceOf(problem: Problem, gap: number): number {
  const curves = problem.dams.reduce(
    (count, { wearCost, arrivalCost, gainTerm }) =>
      count + 1 + problem.steps * (Number(wearCost > 0) + Number(arrivalCost > 0) + Number(Boolean(gainTerm))),
    problem.market ? problem.steps : 0,
  );
  return (PIECES * Math.max(gap, 1e-6) * surveyOf(problem).scale) / curves;
}

function aimOf(problem: Problem, { gap, iterations }: SddpOptions, draft: boolean): Aim {
  // What constraints cost is mostly left out of the bound, so there is little to gain by closing on it.
  const rough = draft || problem.constraints.some(({ probability }) => probability > 0);
  const kind = isSmallTree(problem) ? "tree" : rough ? "rough" : problem.dams.length > 1 ? "valley" : "lake";
  const firm = gap !== undefined || iterations !== undefined;
  return {
    gap: gap ?? GAPS[kind],
    cheap: firm || kind === "tree" || kind === "lake" ? Infinity : WORK.cheap,
    most: iterations ? Infinity : firm ? WORK.insisting : WORK.most,
    // With head the gap never closes, so trying the policy would tell nothing.
    tried: !hasHead(problem),
  };
}

function runOf(
  problem: Problem,
  { seed, iterations = Infinity, seconds = Infinity }: SddpOptions,
  checkpoint: Checkpoint,
  crew: Run["crew"],
): Run {
  const [started, history]: [number, Run["history"]] = [performance.now(), []];
  function left(): number {
    const spent = (performance.now() - started) / 1000;
    const timely =
      seconds === Infinity ? Infinity : Math.ceil((Math.max(1, history.length) * (seconds - spent)) / spent);
    return Math.min(iterations - history.length, history.length === 0 && seconds < Infinity ? 1 : timely);
  }
  return { problem, seed, checkpoint, crew, history, left, stream: 0 };
}

export async function solveSddp(
  problem: Problem,
  options: SddpOptions,
  checkpoint: Checkpoint,
  { start, draft = false, crew }: SolverHints<SddpData> = {},
): Promise<SolverResult<SddpData>> {
  const [run, aim, { constraints }] = [
    runOf(problem, options, checkpoint, crew),
    aimOf(problem, options, draft),
    problem,
  ];
  await loadHighs();
  const steering = { charges: constraints.map(() => 0), strict: false };
  const relaxed = await firstCuts(run, { steering, tolerance: toleranceOf(problem, aim.gap) });
  const { work, stalled } = await train(run, relaxed, aim);
  const again = {
    ...aim,
    most: RETRAINING * Math.max(work, WORK.cheap),
    tried: false,
    stride: Math.ceil(run.history.length / 8),
  };
  // A gap that more cuts no longer narrow comes from what the bound leaves out.
  const free = stalled || hasHead(problem) ? await freePlan(run, relaxed, again) : relaxed;
  const hint = start?.steering.charges.length === constraints.length ? start.steering.charges : undefined;
  const held: Held =
    constraints.length > 0
      ? await holdLevels(run, { relaxed, free }, again, hint, draft)
      : { data: pack(free), constraints: [], bound: Infinity };
  const registers = await usualRegisters(run, unpack(problem, held.data));
  const policy = { ...(draft ? await cutOpenings(run, held.data) : held.data), ...(registers && { registers }) };

  const proved = Math.min(boundOf(problem, relaxed), held.bound);
  const rough = (mean: number, error: number): boolean =>
    error >
    Math.max(LAST.precision * Math.abs(mean), Math.min(LAST.coarse * Math.abs(mean), (proved - mean) / LAST.errors));
  const { objective, standardError, expectedGain } = await lastFigures(run, policy, {
    years: draft ? 4 : Math.min(LAST.most, Math.max(LAST.years, Math.round(run.history.length / 5))),
    rough: draft ? undefined : rough,
    work: WORK.most / 3,
  });
  // An exact value that is over the bound by the simplex's tolerance is the better bound.
  const bound =
    standardError === 0 && objective - proved < 1e-7 * Math.abs(proved) ? Math.max(proved, objective) : proved;
  const reached = (bound - objective) / (Math.abs(bound) || 1);
  const missed = options.gap !== undefined && reached > aim.gap + (2 * standardError) / Math.abs(bound);
  const cure =
    run.left() > 0 ? "More iterations no longer narrowed it." : "Raise `solver.iterations` or `solver.seconds`.";
  return {
    policy,
    objective,
    standardError,
    expectedGain,
    bound,
    boundFor: unshaped(problem) ? "none" : "true-volumes",
    approximate: true,
    iterations: run.history.length,
    constraints: held.constraints,
    history: run.history,
    advice: caveatsOf(problem, aim.gap, reached, policy.free !== undefined),
    warnings: missed
      ? [`The gap is ${formatPercent(reached, 3)}, above the ${formatPercent(aim.gap, 3)} asked for. ${cure}`]
      : [],
  };
}
