// The subproblems hold their constraints with water that they believe they can buy. The real valley may not send it,
// so the multipliers that the windows use are searched for anew, against the real probabilities.

/** A multiplier this many times its first guess has stopped making a difference. */
const SATURATED = 100;
const GROWTH = 3;

export interface Steering {
  multipliers: number[];
  /** By constraint: its windows count on no water from outside until its verdict falls. */
  wary: boolean[];
}

/** A multiplier, and the probability that it was seen to lack. */
type Seen = { multiplier: number; gap: number };

/** `guesses` are the sizes to try for multipliers that are still 0. Gives undefined once nothing is left to try. */
export function createSteering(
  guesses: readonly number[],
): (latest: Steering, gaps: readonly number[]) => Steering | undefined {
  const brackets: { low?: Seen; high?: Seen }[] = guesses.map(() => ({}));
  return (latest, gaps) => {
    const wary = [...latest.wary];
    const multipliers = latest.multipliers.map((multiplier, index) => {
      const [gap, guess, bracket] = [gaps[index], guesses[index], brackets[index]];
      if (gap === 0) return multiplier;
      bracket[gap > 0 ? "low" : "high"] = { multiplier, gap };
      // Other constraints move too, which can turn a bracket inside out.
      if (bracket.low && bracket.high && bracket.low.multiplier >= 0.98 * bracket.high.multiplier)
        bracket[gap > 0 ? "high" : "low"] = undefined;
      const { low, high } = bracket;
      if (low && high)
        return (
          low.multiplier +
          (high.multiplier - low.multiplier) * Math.max(0.2, Math.min(0.8, low.gap / (low.gap - high.gap)))
        );
      if (gap < 0) return multiplier < guess / 20 ? 0 : multiplier / 2;
      if (multiplier < SATURATED * guess) return Math.max(guess, multiplier * (gap > 0.02 ? GROWTH : 1.5));
      if (wary[index]) return multiplier;
      wary[index] = true;
      bracket.low = undefined;
      return GROWTH * guess;
    });
    return multipliers.every((multiplier, index) => multiplier === latest.multipliers[index])
      ? undefined
      : { multipliers, wary };
  };
}
