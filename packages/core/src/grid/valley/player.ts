import { blocksOf } from "../../model/market";
import type { DamRecord, Step } from "../../model/state";
import { type Sold, sellerFor } from "../../step/alone";
import type { Draft } from "../../step/balance";
import { playOut, playSold } from "../../step/play";
import { inSteps } from "../lattice";
import { drawsOnWater } from "./block-rows";
import type { Site } from "./landings";

const CACHED_PRICES = 256;

/** Finishes a dam's step on true volumes. It may be finished again with other orders, which overwrite the last. */
export type Player = (draft: Draft, release: number, gates?: number) => DamRecord;

/** By price. What a release on the grid, or the largest, sells for in blocks is kept, unless it depends on the water. */
export function playersOf({ problem, setting }: Site): (price: number) => Player {
  if (!problem.blocks && setting.gates === 0)
    return (price) => (draft, release) => playOut(setting, draft, price, release);
  const seller = sellerFor(setting);
  const alike = !drawsOnWater(problem, setting);
  const known = new Map<number, Player>();
  return (price) => {
    const kept = known.get(price);
    if (kept) return kept;
    const blocks = blocksOf(problem, setting.step, price);
    const byRow: Sold[] = [];
    let full: Sold | undefined;
    function sell(step: Step, whole: number): Sold {
      if (blocks.length === 1) return { energy: whole, revenue: blocks[0].price * whole };
      const row = inSteps(step.release, problem.grid);
      if (alike && step.release === setting.turbines) {
        full ??= seller(step, whole, blocks);
        return full;
      }
      if (!(alike && Number.isInteger(row))) return seller(step, whole, blocks);
      byRow[row] ??= seller(step, whole, blocks);
      return byRow[row];
    }
    const player: Player = (draft, release, gates = 0) => playSold(setting, draft, sell, release, gates);
    if (known.size < CACHED_PRICES) known.set(price, player);
    return player;
  };
}
