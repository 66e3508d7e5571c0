/**
 * Part of what may happen in a step. Within a block, inflows and prices are independent. The inflow weights of all
 * of a step's blocks in one regime sum to 1, and so do the price weights of each block. No weight is 0.
 */
export interface OutcomeBlock {
  /** An index into the problem's regimes; 0 if it is left out. */
  regime?: number;
  /** `volumes` holds one inflow for each dam. */
  inflows: readonly { volumes: readonly number[]; weight: number }[];
  prices: readonly { price: number; weight: number }[];
}

/** A Markov chain that sets which blocks apply. Each step's regime is drawn first, and every regime has blocks. */
export interface Regimes {
  names: readonly string[];
  /** The chance of each regime in the step before the year. */
  initial: readonly number[];
  /** transitions[step][regime of the step before][regime of the step] */
  transitions: readonly (readonly (readonly number[])[])[];
  /** Where the regime is told by the inflow of all dams together: by step, the most hm3 of each regime but the last. */
  limits?: readonly (readonly number[])[];
}

/** What may happen in a year. */
export interface Uncertainty {
  /** One list of blocks a step. Steps are independent, but for their regimes. */
  outcomes: readonly (readonly OutcomeBlock[])[];
  regimes?: Regimes;
}

const ONE = [1];

export const regimeCount = ({ regimes }: Pick<Uncertainty, "regimes">): number => regimes?.names.length ?? 1;

/** The chance of each regime in the step before an instant. */
export function regimeChances({ regimes }: Pick<Uncertainty, "regimes">, instant: number): readonly number[] {
  return (regimes?.transitions.slice(0, instant) ?? []).reduce(
    (chances, rows) => chances.map((_, to) => rows.reduce((sum, row, from) => sum + chances[from] * row[to], 0)),
    regimes?.initial ?? ONE,
  );
}

/**
 * What can happen in a step after a regime, with inflow weights that sum to 1 over all the blocks. With no regime
 * given, the weights are the chances as seen from the start of the year.
 */
export function outcomesAfter(problem: Uncertainty, step: number, previous?: number): readonly OutcomeBlock[] {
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
  { regimes }: Pick<Uncertainty, "regimes">,
  step: number,
  inflow: readonly number[],
): number | undefined {
  const total = inflow.reduce((sum, volume) => sum + volume, 0);
  return regimes?.limits?.[step].filter((limit) => total > limit).length;
}

/** The regime that the operator knows when deciding. */
export function knownRegime(
  { regimes, releaseFirst }: Pick<Uncertainty, "regimes"> & { releaseFirst?: boolean },
  previous: number,
  current: number,
): number | undefined {
  return regimes && (releaseFirst && regimes.limits ? previous : current);
}

/** A figure that depends on the regime before an instant: for one of them, or else as the mean over all. */
export function overRegimes(
  problem: Pick<Uncertainty, "regimes">,
  instant: number,
  regime: number | undefined,
  read: (regime: number) => number,
): number {
  if (regime !== undefined || !problem.regimes) return read(regime ?? 0);
  return regimeChances(problem, instant).reduce((sum, chance, each) => sum + chance * read(each), 0);
}
