// A rule's decision on true volumes, in a step that has gates.
import type { Orders, Situation } from "../../model/state";
import { tidy } from "../../model/volume";
import { lonePlayer } from "../../step/alone";
import { shareOut, takeIn, waterOf } from "../../step/balance";
import { inSteps, positionOf } from "../lattice";
import { byGates, type Candidate, everyOrder, shifted } from "./candidates";
import type { LakeModel } from "./model";
import { isOpenTo } from "./moves";
import type { LakeMemory, LakeRule, Outlook } from "./rule";

/** `water` is as the tables count it. */
type Decider = (memory: LakeMemory, situation: Situation, water: number) => Orders;

const isSame = (a: Candidate, b: Candidate): boolean => a[0] === b[0] && a[1] === b[1];

export function gatedDecider(model: LakeModel, rule: LakeRule, outlook: Outlook): Decider {
  const { problem, lattice, settings, steps } = model;
  const { floor, grid } = lattice;
  const players = settings.map(lonePlayer);

  function tabulated(
    memory: LakeMemory,
    { step, price }: Situation,
    node: number,
    inflow: number,
  ): Candidate | undefined {
    const { moves: all, apart } = steps[step];
    for (const moves of all) {
      if (!isOpenTo(steps[step], memory.standing, moves)) continue;
      if (node < moves.first || node >= moves.first + moves.count || (apart && inflow !== moves.first)) continue;
      const row =
        moves.covers?.(price) === false ? undefined : rule.choose(memory, step, moves, node - moves.first, price);
      if (row !== undefined) return [moves.releases[row], moves.gates[row]];
    }
    return undefined;
  }

  /** The rule's order at each node around a situation, and the order that ends on the same storage. */
  function nearby(memory: LakeMemory, situation: Situation, water: number): Candidate[] | undefined {
    const { apart } = steps[situation.step];
    const { turbines, gates } = settings[situation.step];
    if (!(Math.abs(water) < 2 ** 30 * grid)) return undefined;
    const inflow = apart ? inSteps(situation.inflow[0], grid) : 0;
    const rest = apart ? positionOf(lattice, tidy(water - situation.inflow[0])) : inSteps(water - floor, grid);
    const found: Candidate[] = [];
    for (let fresh = Math.floor(inflow) | 0; fresh < inflow + 1; fresh++) {
      for (let node = Math.floor(rest) | 0; node < rest + 1; node++) {
        const order = tabulated(memory, situation, node + fresh, fresh);
        if (!order || (node === rest && fresh === inflow)) return order && [order];
        found.push(order, shifted(order, water - floor - (node + fresh) * grid, turbines, gates));
      }
    }
    // Where the nodes on both sides agree on either, and no plugin watches the flows, there is nothing to weigh.
    const agreed =
      apart || model.watch.reads[situation.step].flows
        ? undefined
        : [0, 1].find((kind) => isSame(found[kind], found[kind + 2]));
    if (agreed !== undefined) return [found[agreed]];
    return found.filter((order, index) => found.findIndex((other) => isSame(order, other)) === index);
  }

  function bestOf(memory: LakeMemory, { step, storage, inflow, price }: Situation, candidates: Candidate[]): Candidate {
    const prices = problem.blocks?.(step, price) ?? price;
    let [best, most] = [candidates[0], -Infinity];
    for (const order of candidates.sort(byGates)) {
      const value = outlook(memory, step, players[step](storage[0], inflow[0], prices, order[0], order[1]));
      if (value <= most) continue;
      best = order;
      most = value;
    }
    return best;
  }

  return (memory, situation, water) => {
    const candidates = nearby(memory, situation, water) ?? everyOrder(model, situation.step, water, situation.price);
    const [wanted, gates] = candidates.length > 1 ? bestOf(memory, situation, candidates) : candidates[0];
    const setting = settings[situation.step];
    const opening = takeIn(setting, situation.storage[0], situation.inflow[0], 0);
    const { release, spill } = shareOut(setting, waterOf(setting, opening), wanted, opening, gates);
    return Object.assign([release], { gates: [Math.min(gates, spill)] });
  };
}
