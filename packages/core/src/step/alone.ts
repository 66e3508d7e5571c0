// A step of a dam that has no neighbours and no links. It is what `network.ts` gives for one, without the work of routing,
// for solvers that weigh many decisions in each step.
import type { Block } from "../model/market";
import { isRunOfRiver } from "../model/routes";
import type { DamRecord, Step } from "../model/state";
import { type Setting, shareOut, takeIn, waterOf } from "./balance";
import { costOf, energyOf, gainAt } from "./gain";
import { readsWater } from "./reads";
import { energiesOf, splitFlow, steadyYield, type Yield, yieldOf } from "./split";

/** With no discount. */
export interface Sold {
  energy: number;
  revenue: number;
}

/** Sells a step's release in its blocks. `whole` is the MWh that it would make at one rate throughout the step. */
export type Seller = (step: Step, whole: number, blocks: readonly Block[]) => Sold;

export function sellerFor({ dam, step: index, turbines }: Setting): Seller {
  const shape = dam.shapes?.production;
  const runOfRiver = isRunOfRiver(dam);
  // Head only scales a step's energy, so it leaves the split as it is.
  let fixed: Yield | undefined = shape?.head ? steadyYield(1) : undefined;
  let last: (Sold & { release: number; rate: number; blocks: readonly Block[] }) | undefined;
  return (step, whole, blocks) => {
    const { release } = step;
    const rate = runOfRiver ? Math.min(turbines, release + step.spill) : turbines;
    if (!(fixed && last?.release === release && last.rate === rate && last.blocks === blocks)) {
      const made = fixed ?? yieldOf(dam, step, turbines);
      if (shape?.of === "release" || !readsWater(dam, index)) fixed = made;
      const limits = blocks.map(({ share }) => share * rate);
      const energies = energiesOf(
        made,
        splitFlow(release, limits, blocks, () => made),
        blocks,
      );
      last = { release, rate, blocks, energy: 0, revenue: 0 };
      for (let block = 0; block < blocks.length; block++) {
        last.energy += energies[block];
        last.revenue += gainAt(blocks[block].price, energies[block], 0);
      }
    }
    return shape?.head ? { energy: whole, revenue: release > 0 ? (last.revenue * whole) / release : 0 } : last;
  };
}

/** `prices` is the step's one price, or its blocks. Each order is brought to what the plant and the water allow. */
export type LonePlayer = (
  before: number,
  offered: number,
  prices: number | readonly Block[],
  release: number,
  gates: number,
) => DamRecord;

export function lonePlayer(setting: Setting): LonePlayer {
  const { dam, discount } = setting;
  const sell = sellerFor(setting);
  return (before, offered, prices, release, gates) => {
    const step = takeIn(setting, before, offered, 0);
    shareOut(setting, waterOf(setting, step), release, step, gates);
    const whole = energyOf(dam, step);
    if (typeof prices === "number") {
      step.energy = whole;
      step.gain = discount * gainAt(prices, whole, costOf(dam, step, step));
      return step;
    }
    const { energy, revenue } = sell(step, whole, prices);
    step.energy = energy;
    step.gain = discount * (revenue - costOf(dam, step, step));
    return step;
  };
}
