// Chooses a valley's releases on true volumes, by a dynamic programme down the river over the water handed on. The
// value of the next instant is a sum of factors. One that reaches dams not yet decided is read with those at a guess,
// and for each amount of outflow the few best partial plans are kept. Time is linear in the number of dams.
import type { Orders, Situation } from "../../model/state";
import { idleStep } from "../../step/balance";
import { positionOf } from "../lattice";
import { createChooser, emptyChoices } from "./choices";
import type { Places } from "./factor";
import type { Focus } from "./gated-choices";
import { ordersFor } from "./gates";
import { type Involvement, weigh } from "./involvement";
import type { ValleyModel } from "./model";
import { Shortlist } from "./shortlist";

/** Releases for a branch of the river. One that joins two branches has no `dam` of its own. */
interface Partial {
  dam: number;
  release: number;
  place: number;
  outflow: number;
  /** Gains and the factors that are complete; and that with the open factors at the guess. */
  closed: number;
  rank: number;
  above: Partial | undefined;
  beside: Partial | undefined;
}

export interface Effort {
  /** Partial plans kept for each amount of outflow. */
  breadth: number;
  /** Each pass takes the one before as its guess. */
  passes: number;
  /** Above 1, the first pass weighs only every so many grid steps, and later ones only outflows near its plan's. */
  stride: number;
}

const SOURCE: Partial = {
  dam: -1,
  release: 0,
  place: 0,
  outflow: 0,
  closed: 0,
  rank: 0,
  above: undefined,
  beside: undefined,
};

function visit(plan: Partial | undefined, depth: number, places: Places, chosen?: Partial[]): void {
  for (let at = plan, left = depth; at && left > 0; at = at.above) {
    if (at.beside) visit(at.beside, left, places, chosen);
    if (at.dam < 0) continue;
    places[at.dam] = at.place;
    if (chosen) chosen[at.dam] = at;
    left--;
  }
}

export type Recover = (situation: Situation, standings: readonly number[], involved: readonly Involvement[]) => Orders;

/** `depth` is the most dams that a factor has. Gates are opened only to gain more than `reluctance`. */
export function createRecovery(
  model: ValleyModel,
  multipliers: readonly number[],
  depth: number,
  { breadth, passes, stride }: Effort,
  reluctance: number,
): Recover {
  const { problem, order, above } = model;
  const choices = emptyChoices(model.dams);
  const places: Places = new Float64Array(problem.dams.length);
  const [closing, open, bestRank, bestClosed] = [0, 0, 0, 0].map(() => new Float64Array(choices.gains.length));
  const gated = problem.dams.some(({ gates }) => gates);
  const kept = new Shortlist();
  const bestPlan = new Int32Array(choices.gains.length);

  const wide: Focus = { stride, least: -Infinity, most: Infinity };
  const reach = (stride + 0.5) * problem.grid;
  const near = ({ outflow }: Partial): Focus => ({ stride: 1, least: outflow - reach, most: outflow + reach });

  function join(left: readonly Partial[], right: readonly Partial[], focus: Focus): Partial[] {
    kept.clear(1 / (focus.stride * problem.grid), breadth);
    left.forEach((one, row) => {
      right.forEach((other, column) => {
        const [outflow, rank] = [one.outflow + other.outflow, one.rank + other.rank];
        const list = kept.opening(outflow, rank);
        if (list >= 0) kept.insert(list, rank, outflow, one.closed + other.closed, 0, 0, row * right.length + column);
      });
    });
    return kept.map((rank, outflow, closed, release, place, source) => {
      const [above, beside] = [left[Math.floor(source / right.length)], right[source % right.length]];
      return { dam: -1, release, place, outflow, closed, rank, above, beside };
    });
  }

  function extend(
    incoming: readonly Partial[],
    dam: number,
    situation: Situation,
    standing: number,
    involved: Involvement,
    focus: Focus,
  ): Partial[] {
    const chooser = createChooser(model, dam, situation, standing, multipliers, reluctance);
    if (problem.dams[dam].downstream === undefined) kept.clear(0, 1);
    else kept.clear(1 / (focus.stride * problem.grid), breadth);
    const { varies } = involved;
    const { gains, outflows, releases, lows, fractions } = choices;
    for (let index = 0; index < incoming.length; ) {
      const arrivals = incoming[index].outflow;
      chooser.fill(choices, arrivals, focus);
      const { count } = choices;
      for (let choice = 0; choice < count; choice++) bestRank[choice] = -Infinity;
      if (!varies) weigh(open, involved.open, places, choices);
      for (; index < incoming.length && incoming[index].outflow === arrivals; index++) {
        const plan = incoming[index];
        visit(plan, depth - 1, places);
        weigh(closing, involved.closing, places, choices);
        if (varies) weigh(open, involved.open, places, choices);
        const earned = plan.closed;
        for (let choice = 0; choice < count; choice++) {
          const closed = earned + gains[choice] + closing[choice];
          if (closed + open[choice] <= bestRank[choice]) continue;
          bestRank[choice] = closed + open[choice];
          bestClosed[choice] = closed;
          bestPlan[choice] = index;
        }
      }
      for (let choice = 0; choice < count; choice++) {
        const outflow = outflows[choice];
        const list = outflow < focus.least || outflow > focus.most ? -1 : kept.opening(outflow, bestRank[choice]);
        if (list < 0) continue;
        const place = lows[choice] + fractions[choice];
        kept.insert(list, bestRank[choice], outflow, bestClosed[choice], releases[choice], place, bestPlan[choice]);
      }
    }
    return kept.map((rank, outflow, closed, release, place, source) => ({
      dam,
      release,
      place,
      outflow,
      closed,
      rank,
      above: incoming[source],
      beside: undefined,
    }));
  }

  return (situation, standings, involved) => {
    const { step, storage } = situation;
    const guess: Places = Float64Array.from(model.dams, ({ lattice, edgeFor }, dam) => {
      const { to } = edgeFor(step, standings[dam], idleStep(step + 1, storage[dam]));
      return to * lattice.size + Math.round(positionOf(lattice, storage[dam]));
    });
    const chosen: Partial[] = [];
    const [branches, scores]: [Partial[][], number[]] = [[], []];
    for (let pass = 0, improved = true; pass < passes && improved; pass++) {
      improved = false;
      places.set(guess);
      for (const dam of order) {
        const focus = pass > 0 && stride > 1 ? near(chosen[dam]) : wide;
        const incoming =
          above[dam].length === 0
            ? [SOURCE]
            : above[dam].map((other) => branches[other]).reduce((left, right) => join(left, right, focus));
        branches[dam] = extend(incoming, dam, situation, standings[dam], involved[dam], focus);
        const [best] = branches[dam];
        if (problem.dams[dam].downstream !== undefined || !best || best.closed <= scores[dam]) continue;
        scores[dam] = best.closed;
        improved = true;
        visit(best, Infinity, guess, chosen);
        visit(best, Infinity, places);
      }
    }
    const releases = chosen.map(({ release }) => release);
    return gated
      ? ordersFor(
          model,
          situation,
          releases,
          chosen.map(({ outflow }) => outflow),
        )
      : releases;
  };
}
