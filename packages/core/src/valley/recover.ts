// Chooses a valley's releases on true volumes, by a dynamic programme down the river over the water handed on. The
// value of the next instant is a sum of factors. One that reaches dams not yet decided is read with those at a guess,
// and for each amount of outflow the few best partial plans are kept. Time is linear in the number of dams.
import type { Situation } from "../contracts/policy";
import { discountAt } from "../water/earnings";
import { positionOf } from "../water/lattice";
import { type Choices, createChooser, emptyChoices } from "./choices";
import { axesAt, emptyCorners, type Factor, findCorners, type Places } from "./factor";
import type { ValleyModel } from "./model";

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
}

/** The factors that hold a dam: those in which it is the last to be decided, and the others. */
export interface Involvement {
  closing: Factor[];
  open: Factor[];
}

export function involvements({ problem }: ValleyModel, factors: readonly Factor[]): Involvement[] {
  const byDam = problem.dams.map((): Involvement => ({ closing: [], open: [] }));
  for (const factor of factors) {
    for (const dam of factor.members)
      byDam[dam][factor.members.includes(problem.dams[dam].downstream ?? -1) ? "open" : "closing"].push(factor);
  }
  return byDam;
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

/** The best few partial plans for each amount of outflow, to the nearest grid step. */
class Shortlist {
  private readonly lists: Partial[][] = [];
  private origin = -1;

  constructor(
    private readonly perStep: number,
    private readonly breadth: number,
  ) {}

  /** The list that would take this rank, if any would. */
  opening(outflow: number, rank: number): Partial[] | undefined {
    const steps = (outflow * this.perStep + 0.5) | 0;
    if (this.origin < 0) this.origin = steps;
    const index = steps >= this.origin ? 2 * (steps - this.origin) : 2 * (this.origin - steps) - 1;
    while (this.lists.length <= index) this.lists.push([]);
    const list = this.lists[index];
    return list.length < this.breadth || rank > list[list.length - 1].rank ? list : undefined;
  }

  insert(list: Partial[], plan: Partial): void {
    let at = Math.min(list.length, this.breadth - 1);
    for (; at > 0 && list[at - 1].rank < plan.rank; at--) list[at] = list[at - 1];
    list[at] = plan;
  }

  /** Plans with equal outflows are next to each other. */
  plans(): Partial[] {
    const all: Partial[] = [];
    for (const list of this.lists) {
      if (list.some(({ outflow }) => outflow !== list[0].outflow)) list.sort((a, b) => a.outflow - b.outflow);
      for (const plan of list) all.push(plan);
    }
    return all;
  }
}

function visit(plan: Partial | undefined, depth: number, places: Places, releases?: number[]): void {
  for (let at = plan, left = depth; at && left > 0; at = at.above) {
    if (at.beside) visit(at.beside, left, places, releases);
    if (at.dam < 0) continue;
    places[at.dam] = at.place;
    if (releases) releases[at.dam] = at.release;
    left--;
  }
}

export type Recover = (
  situation: Situation,
  standings: readonly number[],
  involved: readonly Involvement[],
) => number[];

/** `depth` is the most dams that a factor has. */
export function createRecovery(
  model: ValleyModel,
  multipliers: readonly number[],
  depth: number,
  { breadth, passes }: Effort,
): Recover {
  const { problem, order, above } = model;
  const axesByInstant = Array.from({ length: problem.steps + 1 }, (_, instant) => axesAt(model, instant));
  const [choices, corners] = [emptyChoices(model.dams), emptyCorners()];
  const places: Places = new Float64Array(problem.dams.length);
  const [closing, open, bestRank, bestClosed] = [0, 0, 0, 0].map(() => new Float64Array(choices.gains.length));
  const bestPlan = new Int32Array(choices.gains.length);

  function weigh(
    sums: Float64Array,
    factors: readonly Factor[],
    axes: readonly number[],
    dam: number,
    { count, lows, fractions }: Choices,
  ): void {
    for (let choice = 0; choice < count; choice++) sums[choice] = 0;
    for (const factor of factors) {
      findCorners(factor, axes, places, dam, corners);
      const { table } = factor;
      const { stride } = corners;
      for (let corner = 0; corner < corners.count; corner++) {
        const offset = corners.offsets[corner];
        const weight = corners.weights[corner];
        for (let choice = 0; choice < count; choice++) {
          const at = offset + lows[choice] * stride;
          const fraction = fractions[choice];
          sums[choice] +=
            weight * (fraction === 0 ? table[at] : table[at] + fraction * (table[at + stride] - table[at]));
        }
      }
    }
  }

  function join(left: readonly Partial[], right: readonly Partial[]): Partial[] {
    const kept = new Shortlist(1 / problem.grid, breadth);
    for (const one of left) {
      for (const other of right) {
        const [outflow, rank] = [one.outflow + other.outflow, one.rank + other.rank];
        const list = kept.opening(outflow, rank);
        if (list)
          kept.insert(list, { ...SOURCE, outflow, closed: one.closed + other.closed, rank, above: one, beside: other });
      }
    }
    return kept.plans();
  }

  function extend(
    incoming: readonly Partial[],
    dam: number,
    situation: Situation,
    standing: number,
    involved: Involvement,
  ): Partial[] {
    const axes = axesByInstant[situation.step + 1];
    const chooser = createChooser(
      model.dams[dam],
      dam,
      situation,
      standing,
      multipliers,
      discountAt(problem, situation.step),
    );
    const kept =
      problem.dams[dam].downstream === undefined ? new Shortlist(0, 1) : new Shortlist(1 / problem.grid, breadth);
    // Factors that hold no dam above this one are the same for every plan.
    const varies = involved.open.some(({ members }) => above[dam].some((other) => members.includes(other)));
    for (let index = 0; index < incoming.length; ) {
      const arrivals = incoming[index].outflow;
      chooser.fill(choices, arrivals);
      const { count, gains } = choices;
      for (let choice = 0; choice < count; choice++) bestRank[choice] = -Infinity;
      if (!varies) weigh(open, involved.open, axes, dam, choices);
      for (; index < incoming.length && incoming[index].outflow === arrivals; index++) {
        const plan = incoming[index];
        visit(plan, depth - 1, places);
        weigh(closing, involved.closing, axes, dam, choices);
        if (varies) weigh(open, involved.open, axes, dam, choices);
        for (let choice = 0; choice < count; choice++) {
          const closed = plan.closed + gains[choice] + closing[choice];
          if (closed + open[choice] <= bestRank[choice]) continue;
          bestRank[choice] = closed + open[choice];
          bestClosed[choice] = closed;
          bestPlan[choice] = index;
        }
      }
      for (let choice = 0; choice < count; choice++) {
        const outflow = choices.outflows[choice];
        const list = kept.opening(outflow, bestRank[choice]);
        if (!list) continue;
        const place = choices.lows[choice] + choices.fractions[choice];
        kept.insert(list, {
          dam,
          release: choices.releases[choice],
          place,
          outflow,
          closed: bestClosed[choice],
          rank: bestRank[choice],
          above: incoming[bestPlan[choice]],
          beside: undefined,
        });
      }
    }
    return kept.plans();
  }

  return (situation, standings, involved) => {
    const { step, storage } = situation;
    const guess: Places = Float64Array.from(model.dams, ({ lattice, edgeFor }, dam) => {
      const { to } = edgeFor(step, standings[dam], {
        instant: step + 1,
        storage: storage[dam],
        before: storage[dam],
        release: 0,
        spill: 0,
      });
      return to * lattice.size + Math.round(positionOf(lattice, storage[dam]));
    });
    const releases = problem.dams.map(() => 0);
    const [branches, scores]: [Partial[][], number[]] = [[], []];
    for (let pass = 0, improved = true; pass < passes && improved; pass++) {
      improved = false;
      places.set(guess);
      for (const dam of order) {
        const incoming = above[dam].length === 0 ? [SOURCE] : above[dam].map((other) => branches[other]).reduce(join);
        branches[dam] = extend(incoming, dam, situation, standings[dam], involved[dam]);
        const [best] = branches[dam];
        if (problem.dams[dam].downstream !== undefined || best.closed <= scores[dam]) continue;
        scores[dam] = best.closed;
        improved = true;
        visit(best, Infinity, guess, releases);
        visit(best, Infinity, places);
      }
    }
    return releases;
  };
}
