// How a step's flow is shared among its blocks. In a block a turbine runs at a steady rate, so the block makes its share of
// what that rate would make in a whole step.
import type { Dam } from "../model/dam";
import type { Block } from "../model/market";
import type { Step } from "../model/state";

/** A production that bends, and does not say where, is followed in so many pieces. */
const BLIND_PIECES = 16;

/** What a whole step makes at some rate. */
export interface Yield {
  at(rate: number): number;
  /** Rates from 0 up, between which it is taken as straight. */
  nodes: readonly number[];
}

export const steadyYield = (perHm3: number): Yield => ({ at: (rate) => perHm3 * rate, nodes: [0, Infinity] });

/** `step` holds the totals. Production is shown it with the rate as its release. */
export function yieldOf(dam: Dam, step: Step, turbines: number): Yield {
  const { instant, before, inflow, arrivals, evaporation, spill, shortage, storage } = step;
  const at = (release: number): number =>
    dam.production(release, {
      instant,
      before,
      inflow,
      arrivals,
      evaporation,
      release,
      spill,
      shortage,
      storage,
      energy: 0,
    } as Step);
  const shape = dam.shapes?.production;
  const breaks = shape?.head ? [] : (shape?.breaks ?? []).filter((rate) => rate > 0 && rate < turbines);
  const corners = [0, ...breaks, turbines];
  const bends = (high: number, index: number): boolean => {
    const [left, right] = [at(corners[index]), at(high)];
    return Math.abs(at(0.3 * corners[index] + 0.7 * high) - 0.3 * left - 0.7 * right) > 1e-9 * Math.abs(right);
  };
  const even = corners.slice(1).some(bends)
    ? Array.from({ length: BLIND_PIECES }, (_, piece) => (turbines * piece) / BLIND_PIECES)
    : [];
  return { at, nodes: [...new Set([...corners, ...even])].sort((a, b) => a - b) };
}

/**
 * Shares a total among blocks that each take up to a limit. It keeps to `preferred` as far as it can, and puts the rest
 * piece by piece where it earns the most, which is the best split of a concave yield at positive prices.
 */
export function splitFlow(
  total: number,
  limits: readonly number[],
  blocks: readonly Block[],
  made: () => Yield,
  preferred?: readonly number[],
): number[] {
  if (blocks.length === 1) return [total];
  const flows = limits.map((limit, block) => Math.max(0, Math.min(limit, preferred?.[block] ?? 0)));
  let left = flows.reduce((rest, flow) => rest - flow, total);
  // What is lacking comes out of the blocks that earn the least.
  if (left < -1e-6 * (1 + total)) return splitFlow(total, flows, blocks, made);
  if (left < 0) return flows.map((flow) => (flow * total) / (total - left));
  const { at, nodes } = left > 1e-12 * total ? made() : steadyYield(0);
  while (left > 0) {
    let best: { block: number; end: number; worth: number } | undefined;
    for (const [block, { share, price }] of blocks.entries()) {
      const node = nodes.findIndex((rate) => share * rate > flows[block] * (1 + 1e-12));
      if (node < 1 || flows[block] >= limits[block]) continue;
      const [low, high] = [nodes[node - 1], Math.min(nodes[node], nodes[node - 1] + 1 + total / share)];
      const worth = (price * (at(high) - at(low))) / (high - low);
      if (!best || worth > best.worth) best = { block, end: Math.min(limits[block], share * nodes[node]), worth };
    }
    if (!best) break;
    const more = Math.min(left, best.end - flows[best.block]);
    flows[best.block] = more < left ? best.end : flows[best.block] + more;
    left -= more;
  }
  return flows;
}

/** By block, the MWh of a dam's releases. */
export const energiesOf = (made: Yield, releases: readonly number[], blocks: readonly Block[]): number[] =>
  blocks.map(({ share }, block) => share * made.at(releases[block] / share));
