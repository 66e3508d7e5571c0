import type { Block } from "../model/market";
import { discountAt, type Model } from "../model/model";
import type { LinkRecord, Situation, StepRecord } from "../model/state";
import { tidy } from "../model/volume";
import type { Setting } from "./balance";
import { type Drawn, sum } from "./draw";
import { costOf, costOfArrivals, costOfLink, energyOf, gainAt } from "./gain";
import { energiesOf, yieldOf } from "./split";

/** In hm3. Flows that are passed from dam to dam gather rounding errors, which are no shortage. */
const TRACE = 1e-8;

const beyondTrace = (shortage: number): number => (shortage > TRACE ? tidy(shortage) : 0);

/** The energy and the gain of a step whose flows are known. `flows` is by link and block. */
export function settleAccounts(
  model: Pick<Model, "discounts" | "links" | "blocks" | "market">,
  { step, price, regime }: Situation,
  settings: readonly Setting[],
  blocks: readonly Block[],
  drawn: readonly Drawn[],
  flows: readonly (readonly number[])[],
): StepRecord {
  const { market } = model;
  const discount = discountAt(model, step);
  const delivered = blocks.map(() => 0);
  /** A market buys the valley's energy as a whole, so a plant's own gain then has none of it. */
  const gainOf = (energies: readonly number[], cost: number): number => {
    for (const [block, energy] of energies.entries()) delivered[block] += energy;
    return (
      discount *
      energies.reduce((gain, energy, block) => gain + gainAt(market ? 0 : blocks[block].price, energy, 0), -cost)
    );
  };
  const dams = drawn.map(({ step: seen, release }, index) => {
    const { dam, turbines } = settings[index];
    const energies =
      blocks.length > 1 ? energiesOf(yieldOf(dam, seen, turbines), release, blocks) : [energyOf(dam, seen)];
    seen.shortage = beyondTrace(seen.shortage);
    seen.energy = sum(energies);
    seen.gain = gainOf(energies, costOf(dam, seen, seen) + costOfArrivals(dam.arrivalCost, seen.arrivals));
    return seen;
  });
  const links = model.links?.map((link, index): LinkRecord => {
    const flow = tidy(sum(flows[index]));
    const shortage = beyondTrace(link.min[step] - flow);
    const gain = gainOf(
      flows[index].map((each) => link.production * each),
      costOfLink(link, flow, shortage),
    );
    return { flow, energy: link.production * flow || 0, shortage, gain };
  });
  const sold =
    market && discount * sum(blocks.map((block, index) => market.gain({ step, ...block, energy: delivered[index] })));
  return {
    step,
    price,
    regime,
    gain: sum([...dams, ...(links ?? [])].map(({ gain }) => gain)) + (sold ?? 0),
    dams,
    ...(links && { links }),
    ...(market && { market: sold }),
    ...(model.blocks && {
      blocks: blocks.map((block, index) => ({
        share: block.share,
        price: block.price,
        energy: delivered[index],
        releases: drawn.map(({ release }) => tidy(release[index])),
        gates: drawn.map(({ gates }) => tidy(gates[index])),
        links: flows.map((flow) => tidy(flow[index])),
      })),
    }),
  };
}
