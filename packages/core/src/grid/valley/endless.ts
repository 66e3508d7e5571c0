// The year repeats, so V[T] = d * V[0] for the year's discount d. After any sweep that fixed point lies between the new
// values plus d / (1 - d) times their least change, and the same for their greatest (MacQueen's bounds). The two close
// as fast as the lake forgets how it started, which is as a rule much faster than d to the power of the years.

import type { Problem } from "../../contracts/problem";
import { discountAt } from "../../model/model";
import type { Cascade, CascadeTables, CascadeWeights } from "./cascade";

const TOLERANCE = 1e-11;
const MOST_YEARS = 5000;

export interface Repeated extends CascadeTables {
  years: number;
  /** What to add to a value at instant 0: for what the policy earns at least, and for what no policy exceeds. */
  low: number;
  high: number;
}

export async function repeatYear(
  problem: Problem,
  cascade: Cascade,
  weights: CascadeWeights,
  pause?: (fraction: number) => Promise<void> | undefined,
): Promise<Repeated> {
  const discount = discountAt(problem, problem.steps);
  const horizon = discount / (1 - discount);
  let ending: Float64Array[][] | undefined;
  for (let years = 1; ; years++) {
    const tables = await cascade.sweep({ ...weights, ending }, pause);
    const { values, gains } = tables;
    const opening = values[0].map((table, state) =>
      gains ? [table, gains[state].subarray(0, table.length)] : [table],
    );
    const spans = opening[0].map((_, layer) => {
      let [least, most, scale] = [Infinity, -Infinity, 0];
      for (const [state, layers] of opening.entries()) {
        layers[layer].forEach((value, entry) => {
          const change = value - (ending?.[state][layer][entry] ?? 0) / discount;
          least = Math.min(least, change);
          most = Math.max(most, change);
          scale = Math.max(scale, Math.abs(value));
        });
      }
      return { low: horizon * least, high: horizon * most, allowed: scale * Math.max(TOLERANCE, 1e-14 * horizon) };
    });
    const settled = spans.every(({ low, high, allowed }) => Math.max(-low, high) <= allowed);
    if (settled || years === MOST_YEARS) return { ...tables, years, low: spans[0].low, high: spans[0].high };
    ending = opening.map((layers) =>
      layers.map((table, layer) =>
        table.map((value) => discount * (value + (spans[layer].low + spans[layer].high) / 2)),
      ),
    );
  }
}
