// First the relaxed programmes are trained, which gives the bound. Where the policy needs charges or a stricter programme,
// training goes on from those cuts, which stay valid since a charge only lowers the worth. Last, the policy is measured on
// years that played no part in making it.

import { type Checkpoint, formatPercent, type Problem, type SolverHints, type SolverResult } from "@headrace/core";
import type { Measurement } from "@headrace/simulator";
import { type Attempt, outOfReach, raised, type Steer, tune, unmet } from "./charges";
import { converge, type Run } from "./converge";
import { type Cuts, packCuts, unpackCuts } from "./cuts";
import { randomOf } from "./draw";
import { estimate, MOST_NODES } from "./estimate";
import { startShare } from "./head";
import { loadHighs } from "./highs";
import type { SddpData } from "./policy";
import { loopholeOf, lossesLeftOut, unshaped } from "./scope";
import type { Steering } from "./stage";
import { surveyOf } from "./survey";
import { noCuts, Trainer } from "./train";
import { usualOf } from "./usual";

export interface SddpOptions {
  gap?: number;
  iterations?: number;
  seconds?: number;
  seed: number;
}

/** By default: the gap aimed at, and the programmes to spend on it. A gap that is asked for gets `INSISTING` times as many. */
const USUAL = {
  tree: { gap: 1e-4, solves: 4e5 },
  lake: { gap: 5e-4, solves: 1.5e5 },
  valley: { gap: 1e-3, solves: 6e4 },
};
const INSISTING = 20;
/** Of the gap aimed at, the share that the straight pieces of curves may take. */
const PIECES = 0.2;
/** Of the effort on the bound, the share that each new set of charges gets. */
const RETRAINING = 0.25;
const PRECISION = 3e-4;
/** Decisions to spend on a trial of the policy, on tuning a probability, and on the last measurement. */
const DECISIONS = { trial: 1200, tuning: 12_000, last: 24_000 };
const FRESH_TRIES = 3;
/** Times that head is linearised afresh. */
const HEAD_ROUNDS = 3;

/** How far each curve's pieces may be over it. */
function toleranceOf(problem: Problem, gap: number): number {
  const curves = problem.dams.reduce(
    (count, { wearCost, arrivalCost, gainTerm }) =>
      count + 1 + problem.steps * (Number(wearCost > 0) + Number(arrivalCost > 0) + Number(Boolean(gainTerm))),
    0,
  );
  return (PIECES * Math.max(gap, 1e-6) * surveyOf(problem).scale) / curves;
}

/** What one more unit of probability costs, going by the gain that was given up for the probability won. */
function multipliersOf(free: Measurement, held: Measurement, charges: readonly number[]): number[] {
  const won = held.constraints.map(({ probability }, index) =>
    charges[index] > 0 ? Math.max(0, probability - free.constraints[index].probability) : 0,
  );
  const total = won.reduce((sum, each) => sum + each, 0);
  return won.map((each) => (each > 0 ? Math.max(0, free.objective - held.objective) / total : 0));
}

export async function solveSddp(
  problem: Problem,
  options: SddpOptions,
  checkpoint: Checkpoint,
  { start, draft }: SolverHints<SddpData> = {},
): Promise<SolverResult<SddpData>> {
  const started = performance.now();
  await loadHighs();
  const { dams, constraints, steps } = problem;
  const { seed, iterations = Infinity, seconds = Infinity } = options;
  const usual = surveyOf(problem).nodes <= MOST_NODES ? USUAL.tree : dams.length > 1 ? USUAL.valley : USUAL.lake;
  const { gap = usual.gap } = options;
  const solves = options.iterations ? Infinity : usual.solves * (options.gap === undefined ? 1 : INSISTING);
  const tolerance = toleranceOf(problem, gap);
  const history: Run["history"] = [];
  const run: Run = {
    seed,
    checkpoint,
    history,
    spent: () => history.length >= iterations || performance.now() - started >= 1000 * seconds,
  };
  const yearsFor = (decisions: number, least: number): number => Math.max(least, Math.round(decisions / steps));
  const random = randomOf(seed, 0);
  const required = constraints.some(({ probability }) => probability > 0);
  const head = dams.some((dam) => startShare(dam) !== undefined);
  const steered = required || head || loopholeOf(problem) !== undefined;

  const relaxed = new Trainer(
    problem,
    noCuts(problem),
    { charges: constraints.map(() => 0), strict: false },
    tolerance,
    random,
  );
  await converge(relaxed, { gap, solves, years: head ? 0 : yearsFor(DECISIONS.trial, 20) }, run).finally(() =>
    relaxed.close(),
  );
  const { bound } = relaxed;

  const tuning = (trainer: Trainer): Promise<Measurement> =>
    estimate(
      trainer,
      { years: yearsFor(required ? DECISIONS.tuning : DECISIONS.trial, required ? 200 : 20) },
      randomOf(seed, 2),
      checkpoint,
    );
  const retrained = async (cuts: Cuts, steering: Steering): Promise<Attempt> => {
    const trainer = new Trainer(problem, cuts, steering, tolerance, random);
    const effort = RETRAINING * Math.min(solves, Math.max(relaxed.solves, usual.solves));
    const years = usual === USUAL.tree && !head ? 1 : 0;
    await converge(trainer, { gap, solves: effort, years }, run).finally(() => trainer.close());
    return { trainer, measured: await tuning(trainer) };
  };
  const steer: Steer = ({ trainer: { cuts, steering } }, charges) =>
    retrained(unpackCuts(dams.length, packCuts(cuts)), { ...steering, charges, strict: true });
  let free: Attempt | undefined;
  let attempt: Pick<Attempt, "trainer"> & Partial<Attempt> = { trainer: relaxed };
  if (steered) {
    free = { trainer: relaxed, measured: await tuning(relaxed) };
    // Linearised head can be worth more than the bound's, so each round starts without cuts. The best policy is kept.
    for (let [round, last] = [0, free]; head && round < HEAD_ROUNDS && !run.spent(); round++) {
      const means = await usualOf(last.trainer, randomOf(seed, 2), checkpoint);
      last = await retrained(noCuts(problem), { ...relaxed.steering, strict: true, usual: means });
      if (last.measured.objective > free.measured.objective) free = last;
    }
    const hint = start?.steering.charges.length === constraints.length ? start.steering.charges : undefined;
    const tuned = await tune(free, steer, hint, run.spent);
    attempt = tuned.trainer === relaxed && loopholeOf(problem) ? await steer(free, relaxed.steering.charges) : tuned;
  }

  let measured: Measurement;
  for (let tries = 1; ; tries++) {
    const years = draft ? 20 : yearsFor(required ? DECISIONS.last : 2 * DECISIONS.trial, required ? 400 : 50);
    const effort = { years, bound, precision: draft ? Infinity : PRECISION, most: yearsFor(2 * DECISIONS.last, 400) };
    measured = await estimate(attempt.trainer, effort, randomOf(seed, 2 + tries), checkpoint);
    const short = unmet(problem, measured, 0);
    if (draft || !short.includes(true)) break;
    const charges = tries < FRESH_TRIES ? raised(problem, attempt.trainer.steering.charges, short, 2) : undefined;
    if (!charges)
      throw outOfReach(
        problem,
        measured,
        run.spent() ? "Raise `solver.iterations` or `solver.seconds`." : "Lower `probability` or ease the level.",
      );
    attempt = await steer({ trainer: attempt.trainer, measured }, charges);
  }

  const { steering, cuts } = attempt.trainer;
  const blind = unshaped(problem);
  const multipliers = free ? multipliersOf(free.measured, measured, steering.charges) : constraints.map(() => 0);
  const reached = (bound - measured.objective) / (Math.abs(bound) || 1);
  const loophole =
    required && steering.charges.some((charge) => charge > 0)
      ? "the constraints, so the gap includes what they cost"
      : head
        ? "part of what a low head loses"
        : (loopholeOf(problem) ?? lossesLeftOut(problem, gap));
  return {
    policy: { cuts: packCuts(cuts), steering, tolerance },
    objective: measured.objective,
    standardError: measured.standardError,
    expectedGain: measured.expectedGain,
    // An exact value that is over the bound by the simplex's tolerance is the better bound.
    bound:
      measured.standardError === 0 && measured.objective - bound < 1e-7 * Math.abs(bound)
        ? Math.max(bound, measured.objective)
        : bound,
    boundFor: blind ? "none" : "true-volumes",
    approximate: true,
    iterations: history.length,
    constraints: measured.constraints.map((each, index) => ({ ...each, multiplier: multipliers[index] })),
    history,
    advice: [
      ...(blind ? [`The bound is not proved, since a plugin of "${blind.name}" states no shape.`] : []),
      ...(loophole ? [`The bound leaves out ${loophole}.`] : []),
    ],
    warnings:
      options.gap !== undefined && reached > gap + (2 * measured.standardError) / Math.abs(bound)
        ? [
            `The gap is ${formatPercent(reached, 3)}, above the ${formatPercent(gap, 3)} asked for. ${run.spent() ? "Raise `solver.iterations` or `solver.seconds`." : "More iterations no longer narrowed it."}`,
          ]
        : [],
  };
}
