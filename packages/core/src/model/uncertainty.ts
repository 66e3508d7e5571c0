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
  /**
   * Where the price has regimes of its own: by step, the highest price of each but the last. A regime is then a pair,
   * numbered as the inflow's times the count of the price's, plus the price's. The two move independently.
   */
  priceLimits?: readonly (readonly number[])[];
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

export const priceRegimeCount = ({ regimes }: Pick<Uncertainty, "regimes">): number =>
  (regimes?.priceLimits?.[0].length ?? 0) + 1;

export function bandOf(value: number, limits: readonly number[]): number {
  let band = 0;
  for (const limit of limits) if (value > limit) band++;
  return band;
}

/** The regime that a step's inflows and price tell; undefined where they do not, or the price is needed and not given. */
export function regimeOf(
  model: Pick<Uncertainty, "regimes">,
  step: number,
  inflow: readonly number[],
  price?: number,
): number | undefined {
  const { limits, priceLimits } = model.regimes ?? {};
  if (!limits) return undefined;
  const wetness = bandOf(
    inflow.reduce((sum, volume) => sum + volume, 0),
    limits[step],
  );
  if (!priceLimits) return wetness;
  return price === undefined ? undefined : wetness * priceRegimeCount(model) + bandOf(price, priceLimits[step]);
}

/** The regime that the operator knows when deciding. A price is always seen first, and an inflow may come later. */
export function knownRegime(
  model: Pick<Uncertainty, "regimes"> & { releaseFirst?: boolean; target?: boolean },
  previous: number,
  current: number,
): number | undefined {
  if (!model.regimes) return undefined;
  if (!((model.releaseFirst || model.target) && model.regimes.limits)) return current;
  const count = priceRegimeCount(model);
  return previous - (previous % count) + (current % count);
}

/** Where inflows tell more than three regimes: a dry, a normal and a wet one, at a middling price. Else all of them. */
export function typicalRegimes(model: Pick<Uncertainty, "regimes">): number[] {
  const { names = [], limits, transitions = [] } = model.regimes ?? {};
  if (!limits || names.length <= 3) return [...names.keys()];
  const count = priceRegimeCount(model);
  const named = ["dry", "normal", "wet"].map((word) => names.findIndex((name) => name.split(",")[0] === word));
  const chances = regimeChances(model, transitions.length);
  const at = (share: number): number => {
    let under = 0;
    return chances.findIndex((chance) => {
      under += chance;
      return under > share;
    });
  };
  const found = named.includes(-1) ? [0.15, 0.5, 0.85].map(at) : named;
  return [...new Set(found.map((regime) => regime - (regime % count) + (count >> 1)))];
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
