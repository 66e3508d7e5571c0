import type { Tail } from "./model";

/** The weights under which the mean of these outcomes is their risk measure. The worst ones weigh more than their chances. */
export function riskWeights(
  chances: ArrayLike<number>,
  values: ArrayLike<number>,
  tails: readonly Tail[],
): Float64Array {
  const ranked = Array.from(chances, (_, outcome) => outcome).sort((a, b) => values[a] - values[b]);
  const weights = new Float64Array(chances.length);
  for (const { weight, worst } of tails) {
    let left = worst;
    for (const outcome of ranked) {
      const taken = Math.min(left, chances[outcome]);
      weights[outcome] += (weight * taken) / worst;
      left -= taken;
    }
  }
  return weights;
}
