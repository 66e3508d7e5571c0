// One dam of a network in one step: what its links, turbines and gates take of its water, block by block. A minimum release
// comes first. If the rest of what is ordered is more than the water, all of it is cut in proportion. A plant with no live
// storage can use in each block only the water that comes in that block.
import type { Link } from "../model/link";
import type { Block } from "../model/market";
import { tidy } from "../model/volume";
import { type Draft, owedOf, type Setting, shareOut, takeIn, waterOf } from "./balance";
import { splitFlow, steadyYield, yieldOf } from "./split";

/** What is asked of one way for water: a total, and perhaps its split among the blocks. */
export interface Wish {
  total: number;
  split?: readonly number[];
}

export interface Demands {
  release: Wish;
  gates: Wish;
  /** Each with the most that it can take in each block. */
  links: readonly (Wish & { link: Link; limits: readonly number[] })[];
}

export interface Water {
  before: number;
  offered: number;
  /** Arrivals that come at a steady rate, and by block those that come as they were sent. */
  steady: number;
  sent: readonly number[];
  runOfRiver: boolean;
}

/** Flows are by block. `spill` includes `gates`. */
export interface Drawn {
  step: Draft;
  release: number[];
  gates: number[];
  spill: number[];
  links: number[][];
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

const within = (total: number, limits: readonly number[]): number => Math.max(0, Math.min(total, sum(limits)));

/** By block, the water that a plant with no live storage has. Its losses fall on the steady water first. */
function waterByBlock(available: number, sent: readonly number[], blocks: readonly Block[]): number[] {
  const steady = available - sum(sent);
  return blocks.map(({ share }, block) =>
    steady >= 0 ? sent[block] + share * steady : (sent[block] * available) / sum(sent),
  );
}

export function drawFrom(setting: Setting, water: Water, demands: Demands, blocks: readonly Block[]): Drawn {
  const step = takeIn(setting, water.before, water.offered, tidy(water.steady + sum(water.sent)));
  const held = waterOf(setting, step);
  const [available, owed] = [Math.max(0, held - setting.lowest), owedOf(setting, held)];
  const shares = (most: number): number[] => blocks.map(({ share }) => share * most);
  const [release, gates] = [
    within(demands.release.total, [setting.turbines]),
    within(demands.gates.total, [setting.gates]),
  ];
  const wanted = demands.links.map(({ total, limits }) => within(total, limits));
  const beyond = Math.max(0, release + gates - owed);
  const kept = sum(wanted) > 0 ? Math.min(1, (available - owed) / (beyond + sum(wanted))) : 1;

  const room = water.runOfRiver ? waterByBlock(available, water.sent, blocks) : shares(Infinity);
  const take = (flows: number[]): number[] => {
    for (const [block, flow] of flows.entries()) room[block] = Math.max(0, room[block] - flow);
    return flows;
  };
  const fitting = (limits: readonly number[]): number[] => limits.map((limit, block) => Math.min(limit, room[block]));
  const links = demands.links.map(({ link, limits, split }, index) => {
    const [most, total] = [fitting(limits), within(kept * wanted[index], fitting(limits))];
    return take(
      splitFlow(
        total,
        most,
        blocks,
        () => steadyYield(link.production),
        split ?? (link.production === 0 ? shares(total) : undefined),
      ),
    );
  });
  step.diverted = tidy(sum(links.flat()));

  const turbines = fitting(shares(setting.turbines));
  const limited = water.runOfRiver && blocks.length > 1 ? { ...setting, turbines: sum(turbines) } : setting;
  const own = beyond > 0 ? 1 - ((1 - kept) * beyond) / (release + gates) : 1;
  shareOut(limited, held - step.diverted, own * release, step, own * gates);
  step.gates = Math.min(step.spill, tidy(own * gates));
  const released = take(
    splitFlow(
      step.release,
      turbines,
      blocks,
      () => yieldOf(setting.dam, step, setting.turbines),
      demands.release.split,
    ),
  );
  const opened = splitFlow(
    step.gates,
    shares(setting.gates),
    blocks,
    () => steadyYield(0),
    demands.gates.split ?? shares(step.gates),
  );
  const over = shares(step.spill - step.gates);
  const spill = water.runOfRiver && blocks.length > 1 ? room : opened.map((flow, block) => flow + over[block]);
  return { step, release: released, gates: opened, spill, links };
}
