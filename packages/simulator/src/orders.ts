// A decision's gates, links and blocks are properties of its list of releases, which copying the list would lose.
import type { Flows, Orders, StepRecord } from "@headrace/core";

/** The orders that play a step again as it went. */
export const ordersOf = ({ dams, links, blocks }: StepRecord): Orders =>
  Object.assign(
    dams.map(({ release }) => release),
    { gates: dams.map(({ gates = 0 }) => gates), links: links?.map(({ flow }) => flow), blocks },
  );

/** The same orders but for one flow. With `resplit`, that flow goes afresh to the blocks in which it earns the most. */
export function reordered(orders: Orders, key: keyof Flows, index: number, total: number, resplit = false): Orders {
  const flows = { releases: [...orders], gates: [...(orders.gates ?? [])], links: [...(orders.links ?? [])] };
  flows[key][index] = total;
  const blocks = resplit
    ? orders.blocks?.map((block) => ({ ...block, [key]: block[key]?.with(index, 0) }))
    : orders.blocks;
  return Object.assign(flows.releases, { gates: flows.gates, links: flows.links, blocks });
}
