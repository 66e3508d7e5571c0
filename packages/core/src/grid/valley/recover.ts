// Chooses a valley's releases on true volumes, by a dynamic programme down the river over the water handed on. The
// value of the next instant is a sum of factors. One that reaches dams not yet decided is read with those at a guess,
// and for each amount of outflow the few best partial plans are kept. Time is linear in the number of dams.
import { lastInstant } from "../../model/constraint";
import type { Orders, Situation } from "../../model/state";
import { tidy } from "../../model/volume";
import { idleStep, takeIn, waterOf } from "../../step/balance";
import { positionOf } from "../lattice";
import { createChooser, emptyChoices } from "./choices";
import type { Places } from "./factor";
import type { Focus } from "./gated-choices";
import { ordersFor } from "./gates";
import { type Involvement, readTerms, weigh } from "./involvement";
import type { Judge } from "./judge";
import type { ValleyModel } from "./model";
import type { Payoffs } from "./payoffs";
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

/** A hard rule's force times this, for each hm3, outweighs any gain and no miss. */
const TILT = 1e-2;

const tilted = ({ rank, outflow }: Partial, slope: number): number => rank + slope * outflow;

/** The plans that hand on the least and the most water, without missing a hard rule by more. */
const endsOf = (plans: readonly Partial[], tilt: number): Partial[] =>
  [-tilt, tilt].map((slope) => plans.reduce((best, plan) => (tilted(plan, slope) > tilted(best, slope) ? plan : best)));

export type Recover = (situation: Situation, judges: readonly Judge[], involved: readonly Involvement[]) => Orders;

/** `payoffs` are by step. `depth` is the most dams that a factor has. Gates are opened only to gain more than `reluctance`. */
export function createRecovery(
  model: ValleyModel,
  payoffs: readonly Payoffs[],
  depth: number,
  { breadth, passes, stride }: Effort,
  reluctance: number,
): Recover {
  const { problem, order, above } = model;
  const choices = emptyChoices(model.dams);
  const [places, guess]: Places[] = [0, 0].map(() => new Float64Array(problem.dams.length));
  const [closing, open, bestRank, bestClosed] = [0, 0, 0, 0].map(() => new Float64Array(choices.gains.length));
  const gated = problem.dams.some(({ gates }) => gates);
  const kept = new Shortlist();
  const bestPlan = new Int32Array(choices.gains.length);

  // Plans are kept by the nearest grid step of outflow, and a hard rule below may need the very least or the very most.
  const tilts = payoffs.map(({ force }, step) =>
    problem.constraints.some((rule) => rule.hard && step < lastInstant(rule)) ? TILT * force : 0,
  );
  const mouths = problem.dams.filter(({ downstream }) => downstream === undefined).length;
  /** Where each dam ends in the plan being weighed, and in the best so far. Only a rule over several dams reads them. */
  const [storages, guessed] = [0, 0].map(() => new Float64Array(problem.dams.length));

  function storageOf({ step, storage, inflow }: Situation, dam: number, arrivals: number, outflow: number): number {
    const setting = model.dams[dam].settings[step];
    return tidy(waterOf(setting, takeIn(setting, storage[dam], inflow[dam], arrivals)) - outflow);
  }

  function fillStorages(situation: Situation, plan: Partial | undefined, out: Float64Array): void {
    for (let at = plan; at; at = at.above) {
      fillStorages(situation, at.beside, out);
      if (at.dam >= 0) out[at.dam] = storageOf(situation, at.dam, at.above?.outflow ?? 0, at.outflow);
    }
  }

  /** Sets `sums` to the whole value of each of a dam's choices after a plan, with all other dams at the guess. */
  function weighWhole(
    sums: Float64Array,
    whole: NonNullable<Involvement["whole"]>,
    situation: Situation,
    dam: number,
    plan: Partial,
  ): void {
    const { count, lows, fractions, outflows } = choices;
    places.set(guess);
    storages.set(guessed);
    visit(plan, Infinity, places);
    fillStorages(situation, plan, storages);
    const water = storageOf(situation, dam, plan.outflow, 0);
    for (let choice = 0; choice < count; choice++) {
      places[dam] = lows[choice] + fractions[choice];
      storages[dam] = water - outflows[choice];
      sums[choice] = whole(places, storages);
    }
  }

  const wide: Focus = { stride, least: -Infinity, most: Infinity };
  const reach = (stride + 0.5) * problem.grid;
  const near = ({ outflow }: Partial): Focus => ({ stride: 1, least: outflow - reach, most: outflow + reach });

  function join(left: readonly Partial[], right: readonly Partial[], focus: Focus, tilt: number): Partial[] {
    kept.clear(1 / (focus.stride * problem.grid), breadth);
    left.forEach((one, row) => {
      right.forEach((other, column) => {
        const [outflow, rank] = [one.outflow + other.outflow, one.rank + other.rank];
        const list = kept.opening(outflow, rank);
        if (list >= 0) kept.insert(list, rank, outflow, one.closed + other.closed, 0, 0, row * right.length + column);
      });
    });
    const joined = kept.map((rank, outflow, closed, release, place, source): Partial => {
      const [above, beside] = [left[Math.floor(source / right.length)], right[source % right.length]];
      return { dam: -1, release, place, outflow, closed, rank, above, beside };
    });
    if (tilt === 0 || joined.length === 0) return joined;
    const [ours, theirs] = [left, right].map((plans) => endsOf(plans, tilt));
    const ends = ours.map((above, end): Partial => {
      const beside = theirs[end];
      const sum = (field: "outflow" | "closed" | "rank"): number => above[field] + beside[field];
      return { ...SOURCE, outflow: sum("outflow"), closed: sum("closed"), rank: sum("rank"), above, beside };
    });
    return [...joined, ...ends];
  }

  function extend(
    incoming: readonly Partial[],
    dam: number,
    situation: Situation,
    judge: Judge,
    involved: Involvement,
    focus: Focus,
  ): Partial[] {
    const chooser = createChooser(model, dam, situation, judge, payoffs[situation.step], reluctance, (place) => {
      const at = guess.with(dam, place);
      return involved.whole?.(at, guessed) ?? readTerms(involved, at);
    });
    const mouth = problem.dams[dam].downstream === undefined;
    const tilt = mouth ? 0 : tilts[situation.step];
    const ends: Partial[] = [];
    if (mouth) kept.clear(0, 1);
    else kept.clear(1 / (focus.stride * problem.grid), breadth);
    const { varies, whole } = involved;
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
        if (whole) weighWhole(mouth ? closing : open, whole, situation, dam, plan);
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
      for (let end = 0; end < 2 && tilt > 0; end++) {
        const slope = end === 0 ? -tilt : tilt;
        let [best, top] = [-1, ends[end] ? tilted(ends[end], slope) : -Infinity];
        for (let choice = 0; choice < count; choice++) {
          if (bestRank[choice] + slope * outflows[choice] <= top) continue;
          best = choice;
          top = bestRank[choice] + slope * outflows[choice];
        }
        if (best < 0) continue;
        ends[end] = {
          dam,
          release: releases[best],
          place: lows[best] + fractions[best],
          outflow: outflows[best],
          closed: bestClosed[best],
          rank: bestRank[best],
          above: incoming[bestPlan[best]],
          beside: undefined,
        };
      }
    }
    const plans = kept.map(
      (rank, outflow, closed, release, place, source): Partial => ({
        dam,
        release,
        place,
        outflow,
        closed,
        rank,
        above: incoming[source],
        beside: undefined,
      }),
    );
    return tilt === 0 ? plans : [...plans, ...ends];
  }

  return (situation, judges, involved) => {
    const { step, storage } = situation;
    for (const [dam, { lattice }] of model.dams.entries()) {
      const { to } = judges[dam].only ?? judges[dam].weigh(idleStep(step + 1, storage[dam])).edge;
      guess[dam] = to * lattice.size + Math.round(positionOf(lattice, storage[dam]));
      guessed[dam] = storage[dam];
    }
    const joint = involved[0].whole !== undefined;
    // Rivers that share a rule answer each other's latest plans, so a score from the pass before says nothing.
    const coupled = joint && mouths > 1;
    const chosen: Partial[] = [];
    const [branches, scores]: [Partial[][], number[]] = [[], []];
    for (let pass = 0, improved = true; pass < passes + Number(joint) && improved; pass++) {
      improved = false;
      places.set(guess);
      for (const dam of order) {
        const focus = pass > 0 && stride > 1 && !coupled ? near(chosen[dam]) : wide;
        const incoming =
          above[dam].length === 0
            ? [SOURCE]
            : above[dam].map((other) => branches[other]).reduce((left, right) => join(left, right, focus, tilts[step]));
        branches[dam] = extend(incoming, dam, situation, judges[dam], involved[dam], focus);
        const [best] = branches[dam];
        if (problem.dams[dam].downstream !== undefined || !best || (!coupled && best.closed <= scores[dam])) continue;
        scores[dam] = best.closed;
        improved = true;
        visit(best, Infinity, guess, chosen);
        visit(best, Infinity, places);
        if (joint) fillStorages(situation, best, guessed);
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
