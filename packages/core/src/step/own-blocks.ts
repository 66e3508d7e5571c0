// One dam's step in blocks, where no link draws on it and no other dam sends it water block by block. It is what
// `network.ts` plays for such a dam, for solvers that weigh one dam at a time.
import type { Block } from "../model/market";
import type { DamRecord, Step } from "../model/state";
import { type Draft, type Setting, shareOut, waterOf } from "./balance";
import { sum } from "./draw";
import { costOf, costOfArrivals, energyOf, gainAt } from "./gain";
import { energiesOf, splitFlow, yieldOf } from "./split";

/** By block, the MWh of a step's release. A plant with no live storage has only the water that passes in each block. */
export function energiesIn(blocks: readonly Block[], setting: Setting, runOfRiver: boolean, step: Step): number[] {
  const { dam, turbines } = setting;
  if (blocks.length === 1) return [energyOf(dam, step)];
  const rate = runOfRiver ? Math.min(turbines, step.release + step.spill) : turbines;
  const made = yieldOf(dam, step, turbines);
  const limits = blocks.map(({ share }) => share * rate);
  return energiesOf(
    made,
    splitFlow(step.release, limits, blocks, () => made),
    blocks,
  );
}

export const salesOf = (blocks: readonly Block[], energies: readonly number[]): number =>
  blocks.reduce((sales, { price }, block) => sales + gainAt(price, energies[block], 0), 0);

/** Like `playOut`, with blocks and gates. */
export function playIn(
  blocks: readonly Block[],
  setting: Setting,
  runOfRiver: boolean,
  step: Draft,
  wanted: number,
  gates: number,
): DamRecord {
  const { dam } = setting;
  step.energy = step.gain = 0;
  shareOut(setting, waterOf(setting, step), wanted, step, gates);
  const energies = energiesIn(blocks, setting, runOfRiver, step);
  step.energy = sum(energies);
  const cost = costOf(dam, step, step) + costOfArrivals(dam.arrivalCost, step.arrivals);
  step.gain = setting.discount * (salesOf(blocks, energies) - cost);
  return step;
}
