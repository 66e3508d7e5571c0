// A level is held by charging for each hm3 by which it is missed. A higher charge holds it more often and earns less, so
// each is raised until its constraint is met on drawn years, and then brought back towards the last that fell short.
import { formatPercent, HeadraceError, type Problem } from "@headrace/core";
import type { Measurement } from "@headrace/simulator";
import { surveyOf } from "./survey";
import type { Trainer } from "./train";

/** The first charge and the last, as multiples of the most that the dam's water can earn. */
const FIRST = 0.02;
const LAST = 300;
const GROWTH = 4;
/** Standard errors by which a probability must clear its requirement on the years used for tuning. */
const MARGIN = 1.5;
/** Times to come back, while the surplus of probability is worth this share of the gain. */
const RETURNS = 2;
const TRIFLE = 3e-4;

export interface Attempt {
  trainer: Trainer;
  measured: Measurement;
}

/** Trains from the cuts of an attempt whose charges were no higher, and measures the result. */
export type Steer = (from: Attempt, charges: readonly number[]) => Promise<Attempt>;

export const unmet = ({ constraints }: Problem, measured: Measurement, margin: number): boolean[] =>
  measured.constraints.map(({ probability, standardError }, index) => {
    const required = constraints[index].probability;
    return required > 0 && probability < Math.min(1, required + margin * standardError) - 1e-10;
  });

export function outOfReach(problem: Problem, measured: Measurement, cure: string): HeadraceError {
  const short = unmet(problem, measured, 0);
  const index = Math.max(0, short.indexOf(true));
  const facts = problem.constraints.flatMap(({ name, dam, probability }, each) =>
    short[each] || each === index
      ? [
          `"${name}" at the dam "${problem.dams[dam].name}" in ${formatPercent(measured.constraints[each].probability)} of years, where ${formatPercent(probability)} was asked`,
        ]
      : [],
  );
  const message = `No policy was found that meets the constraints. The closest holds ${facts.join(", and ")}. ${cure}`;
  return new HeadraceError("infeasible", [{ path: ["constraints", index, "probability"], message }]);
}

/** The charges after one more rise for the constraints that fall short, or undefined if none can rise. */
export function raised(
  problem: Problem,
  charges: readonly number[],
  short: readonly boolean[],
  growth = GROWTH,
): number[] | undefined {
  const { worths } = surveyOf(problem);
  const next = problem.constraints.map(({ dam }, index) =>
    short[index] && charges[index] < LAST * worths[dam]
      ? Math.max(FIRST * worths[dam], growth * charges[index])
      : charges[index],
  );
  return next.some((charge, index) => charge > charges[index]) ? next : undefined;
}

/** The attempt that meets the constraints with the lowest charges found, or the last one if none does. */
export async function tune(
  first: Attempt,
  steer: Steer,
  hint: readonly number[] | undefined,
  spent: () => boolean,
): Promise<Attempt> {
  const { problem } = first.trainer;
  const short = ({ measured }: Attempt): boolean[] => unmet(problem, measured, MARGIN);
  const chargesOf = ({ trainer }: Attempt): readonly number[] => trainer.steering.charges;
  let [low, high] = [first, first];
  while (short(high).includes(true)) {
    const charges =
      high === first && hint?.some((charge) => charge > 0) ? hint : raised(problem, chargesOf(high), short(high));
    if (!charges) return high;
    [low, high] = [high, await steer(high, charges)];
  }
  for (let round = 0; round < RETURNS && !spent(); round++) {
    const { objective } = high.measured;
    if (low.measured.objective - objective <= TRIFLE * Math.abs(objective)) break;
    const between = await steer(
      low,
      chargesOf(high).map((charge, index) => Math.sqrt(charge * (chargesOf(low)[index] || charge / GROWTH))),
    );
    if (short(between).includes(true)) low = between;
    else high = between;
  }
  return high;
}
