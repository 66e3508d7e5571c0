import type { Tail } from "../../model/model";
import type { PlannedFrame } from "./frames";

/** One outcome of a step: its chance, and what each state is worth if it happens. */
export interface Prospect {
  chance: number;
  values: Float64Array;
}

/** A frame's inflows one by one, each with taps whose weights sum to 1. */
export function inflowsOf({ taps }: PlannedFrame): { chance: number; taps: PlannedFrame["taps"] }[] {
  return [...new Set(taps.map(({ inflow }) => inflow))].map((inflow) => {
    const own = taps.filter((tap) => tap.inflow === inflow);
    const chance = own.reduce((sum, { weight }) => sum + weight, 0);
    return { chance, taps: own.map((tap) => ({ ...tap, weight: tap.weight / chance })) };
  });
}

/** Fills `out` with the risk measure of the prospects, state by state. */
export function appraise(out: Float64Array, prospects: readonly Prospect[], tails: readonly Tail[]): void {
  const order = Int32Array.from(prospects.keys());
  const values = new Float64Array(prospects.length);
  for (let state = 0; state < out.length; state++) {
    // Neighbouring states rank the outcomes nearly alike, which suits an insertion sort.
    for (let next = 0; next < order.length; next++) {
      const outcome = order[next];
      const value = prospects[outcome].values[state];
      let at = next;
      for (; at > 0 && values[at - 1] > value; at--) {
        values[at] = values[at - 1];
        order[at] = order[at - 1];
      }
      values[at] = value;
      order[at] = outcome;
    }
    let total = 0;
    for (const { weight, worst } of tails) {
      for (let rank = 0, left = worst; rank < order.length && left > 0; rank++) {
        const taken = Math.min(left, prospects[order[rank]].chance);
        total += (weight * taken * values[rank]) / worst;
        left -= taken;
      }
    }
    out[state] = total;
  }
}
