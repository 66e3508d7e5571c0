// What a release earns in a step's blocks, by trying every split that can be the best. It shares no code with the engine.
import type { Block } from "@headrace/core";

/** `made` is the MWh of a whole step at some rate. */
export function soldAs(
  flows: readonly number[],
  blocks: readonly Block[],
  made: (rate: number) => number,
): { energy: number; revenue: number } {
  const energies = blocks.map(({ share }, block) => share * made(flows[block] / share));
  return {
    energy: energies.reduce((sum, energy) => sum + energy, 0),
    revenue: energies.reduce((sum, energy, block) => sum + energy * blocks[block].price, 0),
  };
}

/**
 * No block runs faster than `fastest`. Where production is straight between whole hm3, the best split has every block but
 * one at a whole rate or at the fastest.
 */
export function bestSplit(
  total: number,
  fastest: number,
  blocks: readonly Block[],
  made: (rate: number) => number,
): number[] {
  const rates = [...Array.from({ length: Math.ceil(fastest) }, (_, rate) => rate), fastest];
  const splits = blocks.flatMap(({ share: freeShare }, free) =>
    blocks
      .reduce<number[][]>(
        (partial, { share }, block) =>
          partial.flatMap((flows) => (block === free ? [0] : rates).map((rate) => [...flows, share * rate])),
        [[]],
      )
      .map((flows) =>
        flows.with(
          free,
          flows.reduce((rest, flow) => rest - flow, total),
        ),
      )
      .filter((flows) => flows[free] >= -1e-9 && flows[free] <= freeShare * fastest + 1e-9)
      .map((flows) => flows.with(free, Math.max(0, flows[free]))),
  );
  const revenues = splits.map((flows) => soldAs(flows, blocks, made).revenue);
  return splits[revenues.indexOf(Math.max(...revenues))];
}
