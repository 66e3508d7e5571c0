import { createRiver, type Orders, type Problem, type River, regimeChances, type Situation } from "@headrace/core";
import { ordersOf } from "./orders";
import type { Plan } from "./plan";
import type { Solved, Start } from "./programme";
import { Programmes } from "./programmes";
import { surveyOf } from "./survey";

const REPAIRS = 3;

/** Each step it takes the releases that a plan's programme finds best. */
export class Greedy {
  readonly programmes: Programmes;
  private readonly river: River;
  private readonly units: readonly number[];

  constructor(
    private readonly problem: Problem,
    private readonly plan: Plan,
    lent?: readonly Start[],
  ) {
    this.programmes = new Programmes(problem, plan, true, lent);
    this.river = createRiver(problem);
    this.units = surveyOf(problem).units;
  }

  solve({ step, storage, inflow, price, regime = 0 }: Situation): Solved {
    return this.programmes.at(step, regime).solve(storage, inflow, price);
  }

  /** By the plan's cuts, after one regime or in the mean over all. */
  worth(instant: number, storage: readonly number[], regime?: number): number {
    const { problem, plan } = this;
    const { steps, endless, discounts } = problem;
    if (instant === steps && !endless) return this.river.finalValue(storage);
    const [planes, factor] = instant === steps ? [plan.cuts[0], discounts?.[steps] ?? 1] : [plan.cuts[instant], 1];
    if (regime !== undefined) return factor * planes[regime].at(storage);
    return regimeChances(problem, instant).reduce(
      (sum, chance, each) => sum + chance * factor * planes[each].at(storage),
      0,
    );
  }

  decide(situation: Situation): Orders {
    this.solve(situation);
    return this.decideAsSolved(situation);
  }

  /** For the situation that was solved last. */
  decideAsSolved(situation: Situation): Orders {
    const { problem, units, river } = this;
    const { dams } = problem;
    const programme = this.programmes.at(situation.step, situation.regime ?? 0);
    const { step, columns, states } = programme.stage;
    let limits: Map<number, number> | undefined;
    // A lake overflows only when it is full. Where the programme counts on more, it is solved again with what would spill.
    for (let repair = 0; ; repair++) {
      const orders = ordersOf(problem, programme);
      const played = river.advance(situation, orders).dams;
      const known = limits?.size ?? 0;
      for (let dam = 0; dam < dams.length && repair < REPAIRS; dam++) {
        const trifle = 1e-6 * units[dam];
        const over = Math.max(0, played[dam].spill - programme.total(columns.gates[dam]));
        const full = programme.volume(states[dam]) >= dams[dam].storage.max[step] - trifle;
        if (full || programme.total(columns.spills[dam]) <= over + trifle) continue;
        limits ??= new Map();
        if (!limits.has(dam)) limits.set(dam, over + trifle / 10);
      }
      if (limits && limits.size > known && programme.withSpills(limits)) continue;
      return orders.gates ? orders : played.map(({ release }) => release);
    }
  }
}
