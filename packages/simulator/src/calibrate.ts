// A policy made on a simplified model holds a constraint more or less often on the real river than the model says.
// This has the solver adjust it until the real probabilities are met, and then measures it on fresh years.

import { formatPercent, HeadraceError, type Policy, type Problem } from "@headrace/core";
import { type MeasureOptions, measure } from "./measure";
import type { Measurement } from "./measurement";

/** Standard errors by which a probability must clear its requirement on the years used for tuning. */
const MARGIN = 2;

/** A surplus of probability, beyond its standard error, that is not worth another round. A smaller error replaces it. */
const CLOSE = 0.0015;

/** Nor is one that costs less than this share of the objective. */
const TRIFLE = 3e-4;

/** Times to tune with a wider margin, when fresh years disagree. */
const RETUNINGS = 3;

/** Far from the seeds that people type, so that `simulate` is an independent check. */
const SEED = 0x5eed0000;

interface Attempt {
  policy: Policy;
  /** A constraint whose multiplier is 0 has nothing to give back. */
  multipliers: readonly number[];
}

export interface CalibrationOptions<Made> extends Omit<MeasureOptions, "seed"> {
  first: Made;
  /**
   * Another policy, or undefined if there is no more to try. A gap is the probability that the latest lacks, negative
   * where it has some worth giving back, and 0 where it is about right. `measured` is what the gaps come from.
   */
  adjust(latest: Made, gaps: readonly number[], measured: Measurement): Promise<Made | undefined>;
  /** The most policies to try; 10 by default. Once one meets the constraints, 5 more at most. */
  rounds?: number;
  /** The years that each try is measured on, as a share of `scenarios`; half by default. */
  share?: number;
  /** What to suggest if none does. */
  cure: string;
}

interface Trial<Made> {
  made: Made;
  measured: Measurement;
}

function shortfalls({ constraints }: Problem, measured: Measurement, margin: number): number[] {
  return measured.constraints.map(({ probability, standardError }, index) => {
    const required = constraints[index].probability;
    return (required === 0 ? 0 : Math.min(1, required + margin * standardError)) - probability - 1e-10;
  });
}

function unmet({ constraints }: Problem, measured: Measurement, cure: string): HeadraceError {
  const reached = constraints.flatMap(({ name, probability: required }, index) => {
    const { probability, standardError } = measured.constraints[index];
    const error = standardError > 0 ? ` ± ${formatPercent(standardError)}` : "";
    const narrow = probability - MARGIN * standardError < required - 1e-10;
    return narrow
      ? [`"${name}" in ${formatPercent(probability)}${error} of years, where ${formatPercent(required)} was asked`]
      : [];
  });
  return new HeadraceError(
    "infeasible",
    `No policy was found that meets the constraints on the real river. The closest holds ${reached.join(", and ") || "them too narrowly to promise"}. ${cure}`,
  );
}

export async function calibrate<Made extends Attempt>(
  problem: Problem,
  { first, adjust, rounds = 10, share = 0.5, cure, ...options }: CalibrationOptions<Made>,
): Promise<Trial<Made>> {
  if (problem.constraints.every(({ probability }) => probability === 0)) {
    return { made: first, measured: await measure(first.policy, { ...options, seed: SEED + 1 }) };
  }
  const { scenarios = 40_000, checkpoint, crew } = options;
  let { budget } = options;
  async function tryOut(made: Made): Promise<Trial<Made>> {
    const measured = await measure(made.policy, { scenarios: scenarios * share, budget, seed: SEED, checkpoint, crew });
    if (measured.scenarios > 0) budget = 0;
    return { made, measured };
  }

  let latest = await tryOut(first);
  let best = latest;
  for (let tuning = 1; ; tuning++) {
    const lack = ({ measured }: Trial<Made>, margin = MARGIN + tuning - 1): number =>
      Math.max(0, ...shortfalls(problem, measured, margin));
    for (let round = 1, polish = 5; round < rounds && polish > 0; round++) {
      const { made, measured } = latest;
      const gaps = shortfalls(problem, measured, MARGIN + tuning - 1).map((gap, index) => {
        const costly = -gap * made.multipliers[index] > TRIFLE * Math.abs(measured.objective);
        const { standardError } = measured.constraints[index];
        const spare = costly && -gap > standardError + Math.min(CLOSE, standardError || CLOSE);
        return gap > 0 || (spare && !problem.constraints[index].most) ? gap : 0;
      });
      const next = gaps.some((gap) => gap !== 0) ? await adjust(made, gaps, measured) : undefined;
      if (!next) break;
      if (lack(best) === 0) polish--;
      latest = await tryOut(next);
      if ((lack(latest) - lack(best) || best.measured.objective - latest.measured.objective) < 0) best = latest;
    }
    const exact = best.measured.scenarios === 0;
    const fresh = exact
      ? best
      : { ...best, measured: await measure(best.made.policy, { ...options, budget: 0, seed: SEED + tuning }) };
    const final = exact || tuning === RETUNINGS || lack(best) > 0;
    // At the last try, a probability within one standard error of its requirement is taken as met.
    if (lack(fresh, final ? -1 : 0) === 0) return fresh;
    if (final) throw unmet(problem, fresh.measured, cure);
    latest = best;
  }
}
