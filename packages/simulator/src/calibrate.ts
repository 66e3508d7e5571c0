// A policy made on a simplified model holds a constraint more or less often on the real river than the model says.
// This asks the model for other probabilities until the real ones are met, and then measures on fresh years.
import { formatPercent, HeadraceError, type Policy, type Problem } from "@headrace/core";
import { type Measurement, type MeasureOptions, measure } from "./measure";

const ROUNDS = 10;

/** Standard errors by which a probability must clear its requirement on the years used for tuning. */
const MARGIN = 2;

/** A surplus of probability that is not worth another round. */
const CLOSE = 0.0015;

/** Far from the seeds that people type, so that `simulate` is an independent check. */
const SEED = 0x5eed0000;

export interface Attempt {
  policy: Policy;
  /** What the model believes that the policy reaches. */
  probabilities: readonly number[];
  /** A constraint whose multiplier is 0 has nothing to give back. */
  multipliers: readonly number[];
}

export interface CalibrationOptions<Made> extends Omit<MeasureOptions, "seed"> {
  /** The policy for the required probabilities. */
  first: Made;
  /** The policy for other targets, or undefined if the model cannot reach them. */
  attempt(targets: readonly number[]): Promise<Made | undefined>;
  /** What to suggest if no policy is found. */
  cure: string;
}

interface Trial<Made> {
  made: Made;
  targets: readonly number[];
  measured: Measurement;
}

function shortfalls({ constraints }: Problem, measured: Measurement, margin: number): number[] {
  return measured.constraints.map(({ probability, standardError }, index) => {
    const required = constraints[index].probability;
    return (required === 0 ? 0 : Math.min(1, required + margin * standardError)) - probability - 1e-10;
  });
}

const worst = (gaps: readonly number[]): number => Math.max(-Infinity, ...gaps);

export async function calibrate<Made extends Attempt>(
  problem: Problem,
  { first, attempt, cure, ...options }: CalibrationOptions<Made>,
): Promise<{ made: Made; measured: Measurement }> {
  const required = problem.constraints.map(({ probability }) => probability);
  const { scenarios = 40_000 } = options;
  if (required.every((probability) => probability === 0)) {
    return { made: first, measured: await measure(first.policy, { ...options, seed: SEED + 1 }) };
  }
  let { budget } = options;
  const trials: Trial<Made>[] = [];
  async function tryOut(made: Made, targets: readonly number[]): Promise<Trial<Made>> {
    const measured = await measure(made.policy, { ...options, scenarios: scenarios / 2, budget, seed: SEED });
    if (measured.scenarios > 0) budget = 0;
    trials.push({ made, targets, measured });
    return { made, targets, measured };
  }

  let trial = await tryOut(first, required);
  let closest = trial;
  for (let margin = MARGIN, fresh = 1; fresh <= 3; margin += MARGIN, fresh++) {
    const meets = ({ measured }: Trial<Made>): boolean => worst(shortfalls(problem, measured, margin)) <= 0;
    for (let round = 0, stride = 1; round < ROUNDS; round++) {
      const gaps = shortfalls(problem, trial.measured, margin);
      const spare = gaps.some((gap, index) => gap < -CLOSE && trial.made.multipliers[index] > 0);
      if (trials.some(meets) && (round >= ROUNDS / 2 || (meets(trial) && !spare))) break;
      const targets = gaps.map((gap, index) => {
        const target = trial.targets[index];
        if (gap <= 0)
          return gap < -CLOSE && trial.made.multipliers[index] > 0
            ? Math.max(0, target + stride * (gap + CLOSE / 2))
            : target;
        const believed = Math.max(target, trial.made.probabilities[index]);
        return Math.min(1, believed + stride * (gap + (CLOSE / 3) * 1.5 ** round));
      });
      const made = await attempt(targets);
      if (made) trial = await tryOut(made, targets);
      else stride /= 3;
    }
    const rank = ({ measured }: Trial<Made>): number => Math.max(0, worst(shortfalls(problem, measured, margin)));
    closest = trials.reduce((a, b) => ((rank(b) - rank(a) || a.measured.objective - b.measured.objective) < 0 ? b : a));
    const measured =
      closest.measured.scenarios === 0
        ? closest.measured
        : await measure(closest.made.policy, { ...options, budget: 0, seed: SEED + fresh });
    if (worst(shortfalls(problem, measured, fresh < 3 && meets(closest) ? 0 : -1)) <= 0)
      return { made: closest.made, measured };
    if (!meets(closest)) break;
  }

  const missed = problem.constraints.flatMap(({ name, probability }, index) => {
    const reached = closest.measured.constraints[index].probability;
    return reached < probability
      ? [`"${name}" in ${formatPercent(reached)} of years; ${formatPercent(probability)} was asked`]
      : [];
  });
  throw new HeadraceError(
    "infeasible",
    `No policy was found that meets the constraints on the real river. The closest holds ${missed.join(", and ") || "them too narrowly to promise"}. ${cure}`,
  );
}
