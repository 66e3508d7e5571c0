import type { OutcomeBlock, Problem } from "./problem";

const ONE = [1];

export const regimeCount = ({ regimes }: Pick<Problem, "regimes">): number => regimes?.names.length ?? 1;

/** The chance of each regime in the step before an instant. */
export function regimeChances({ regimes }: Pick<Problem, "regimes">, instant: number): readonly number[] {
  return (regimes?.transitions.slice(0, instant) ?? []).reduce(
    (chances, rows) => chances.map((_, to) => rows.reduce((sum, row, from) => sum + chances[from] * row[to], 0)),
    regimes?.initial ?? ONE,
  );
}

/**
 * What can happen in a step after a regime, with inflow weights that sum to 1 over all the blocks. With no regime
 * given, the weights are the chances as seen from the start of the year.
 */
export function outcomesAfter(
  problem: Pick<Problem, "regimes" | "outcomes">,
  step: number,
  previous?: number,
): readonly OutcomeBlock[] {
  if (!problem.regimes) return problem.outcomes[step];
  const chances =
    previous === undefined ? regimeChances(problem, step + 1) : problem.regimes.transitions[step][previous];
  return problem.outcomes[step].flatMap(({ regime = 0, inflows, prices }) =>
    chances[regime] > 0
      ? [
          {
            regime,
            prices,
            inflows: inflows.map(({ volumes, weight }) => ({ volumes, weight: weight * chances[regime] })),
          },
        ]
      : [],
  );
}

/** The regime that a step's inflows tell; undefined where regimes are not told by them. */
export function regimeOf(
  { regimes }: Pick<Problem, "regimes">,
  step: number,
  inflow: readonly number[],
): number | undefined {
  const total = inflow.reduce((sum, volume) => sum + volume, 0);
  return regimes?.limits?.[step].filter((limit) => total > limit).length;
}

/** The regime that the operator knows when deciding. */
export function knownRegime(
  { regimes, releaseFirst }: Pick<Problem, "regimes" | "releaseFirst">,
  previous: number,
  current: number,
): number | undefined {
  return regimes && (releaseFirst && regimes.limits ? previous : current);
}

/** A figure that depends on the regime before an instant: for one of them, or else as the mean over all. */
export function overRegimes(
  problem: Pick<Problem, "regimes">,
  instant: number,
  regime: number | undefined,
  read: (regime: number) => number,
): number {
  if (regime !== undefined || !problem.regimes) return read(regime ?? 0);
  return regimeChances(problem, instant).reduce((sum, chance, each) => sum + chance * read(each), 0);
}
