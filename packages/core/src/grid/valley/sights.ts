// Under `decide: target`, the outcomes of a step fall into groups that the operator cannot tell apart when deciding.
import type { Problem } from "../../contracts/problem";
import { knownRegime, type OutcomeBlock, outcomesAfter, regimeCount } from "../../model/uncertainty";
import { refuseTellingPrices } from "../../release-first/problem";

/** What is known when the targets are set. */
export interface Sight {
  regime: number;
  price: number;
  /** By the regime of the step before. */
  chances: number[];
  /** What may follow, as frames of a cascade. Their weights together sum to 1, and their `signal` is this sight's index. */
  frames: { price: number; inflows: OutcomeBlock["inflows"]; from: number; to: number; signal: number }[];
}

export function sightsOf(problem: Problem, step: number): Sight[] {
  refuseTellingPrices(problem, problem.outcomes[step]);
  const sights = new Map<string, Sight & { first: number; signal: number }>();
  const regimes = regimeCount(problem);
  for (let from = 0; from < regimes; from++) {
    for (const { regime: to = 0, inflows, prices } of outcomesAfter(problem, step, from)) {
      const regime = knownRegime(problem, from, to) ?? 0;
      for (const { price, weight } of prices) {
        const key = `${regime} ${price}`;
        const chances = new Array<number>(regimes).fill(0);
        const sight = sights.get(key) ?? { regime, price, chances, frames: [], first: from, signal: sights.size };
        sights.set(key, sight);
        const weighed = inflows.map((inflow) => ({ ...inflow, weight: inflow.weight * weight }));
        sight.chances[from] += weighed.reduce((sum, inflow) => sum + inflow.weight, 0);
        // The same follows a sight whichever regime it is reached from.
        if (from !== sight.first) continue;
        const same = sight.frames.find((frame) => frame.to === to);
        if (same) same.inflows = [...same.inflows, ...weighed];
        else sight.frames.push({ price, inflows: weighed, from: 0, to, signal: sight.signal });
      }
    }
  }
  return [...sights.values()].map(({ regime, price, chances, frames, first }) => ({
    regime,
    price,
    chances,
    frames: frames.map((frame) => ({
      ...frame,
      inflows: frame.inflows.map(({ volumes, weight }) => ({ volumes, weight: weight / chances[first] })),
    })),
  }));
}
