import type { DamRecord, Situation } from "../../model/state";
import { tidy } from "../../model/volume";
import { type Draft, lossOf, mostRelease, takeIn, waterOf } from "../../step/balance";
import { costOfArrivals } from "../../step/gain";
import type { Edge } from "../automata/watch";
import { inSteps } from "../lattice";
import { drawsOnWater } from "./block-rows";
import type { DamTables } from "./dam";
import { type Focus, gatedChooser } from "./gated-choices";
import { type Judge, meetingPoint } from "./judge";
import type { ValleyModel } from "./model";
import type { Payoffs } from "./payoffs";

/** The releases worth weighing at one dam, on true volumes. The arrays are reused, and `count` of each is in use. */
export interface Choices {
  count: number;
  releases: Float64Array;
  outflows: Float64Array;
  /** The step's gain, less the cost of the arrivals, plus the rank of its edge. */
  gains: Float64Array;
  /** The dam's place at the next instant, as a whole part and a fraction. */
  lows: Int32Array;
  fractions: Float64Array;
  /** Whether some fraction is not 0. */
  between: boolean;
}

export function emptyChoices(dams: readonly DamTables[]): Choices {
  const most = Math.max(
    ...dams.flatMap(({ lattice: { size }, steps, watch }) =>
      steps.map(
        ({ turbines, gates }) =>
          size + 2 * turbines + 3 + 4 * watch.tables.length + (gates > 0 ? (size + 3) * (turbines + 3) : 0),
      ),
    ),
  );
  const [releases, outflows, gains, fractions] = [0, 0, 0, 0].map(() => new Float64Array(most));
  return { count: 0, releases, outflows, gains, lows: new Int32Array(most), fractions, between: false };
}

export interface Chooser {
  /** Of the least release, the most, and each in between that ends on a node or just meets a rule, those in focus. */
  fill(choices: Choices, arrivals: number, focus: Focus): void;
}

/** `valueAt` is the value of the next instant by this dam's place, with the others at a guess. */
export function createChooser(
  { problem, dams }: ValleyModel,
  index: number,
  situation: Situation,
  judge: Judge,
  { rank, reward }: Payoffs,
  reluctance: number,
  valueAt: (place: number) => number,
): Chooser {
  const tables = dams[index];
  const { dam, lattice, watch, positionAt } = tables;
  const { floor, grid, size } = lattice;
  const { step, price } = situation;
  const before = situation.storage[index];
  const offered = situation.inflow[index];
  const setting = tables.settings[step];
  const loss = lossOf(setting, before);
  const { capacity } = setting;
  const { turbines, atPrice, varies, arrivalCost } = tables.steps[step];
  const priced = varies ? undefined : atPrice(price);
  const { only } = judge;
  const misses = only ? [] : judge.misses();
  const watched = watch.reads[step].spill || watch.reads[step].flows;
  const discerning = varies || watched;
  const play = tables.steps[step].playerAt(price);

  /** What a true state gains over that of its edge, by lying towards others. */
  function leaning({ edge, others }: ReturnType<Judge["weigh"]>, position: number): number {
    const worthOf = (each: Edge): number => reward(each) + valueAt(each.to * size + position);
    const near = worthOf(edge);
    return others.reduce((sum, [other, share]) => sum + share * (worthOf(other) - near), 0);
  }

  function add(choices: Choices, seen: DamRecord): void {
    const passage = only ? undefined : judge.weigh(seen);
    const edge = passage?.edge ?? (only as Edge);
    const position = positionAt(step + 1, seen.storage);
    const at = choices.count++;
    const low = Math.floor(position);
    choices.releases[at] = seen.release;
    choices.outflows[at] = seen.spill === 0 ? seen.release : tidy(seen.release + seen.spill);
    choices.gains[at] = seen.gain + rank(edge);
    if (passage?.others.length) choices.gains[at] += leaning(passage, position);
    choices.lows[at] = edge.to * size + low;
    choices.fractions[at] = position - low;
    if (position !== low) choices.between = true;
  }

  /** The common case in one tight loop: one edge, and gains read off the rows. Returns the first node left. */
  function addRows(
    choices: Choices,
    level: number,
    from: number,
    bottom: number,
    stride: number,
    cost: number,
  ): number {
    const { releases, outflows, gains, lows, fractions } = choices;
    const whole = Math.floor(level);
    const excess = (level - whole) * grid;
    let node = from | 0;
    let at = choices.count;
    for (; priced && node > bottom && whole - node < turbines; node -= stride, at++) {
      const row = whole - node;
      const slope =
        excess && (priced.gains[row + 1] - priced.gains[row]) / (priced.releases[row + 1] - priced.releases[row]);
      releases[at] = outflows[at] = priced.releases[row] + excess;
      gains[at] = priced.gains[row] + slope * excess - cost;
      lows[at] = node;
      fractions[at] = 0;
    }
    choices.count = at;
    return node;
  }

  /** The releases that just meet a rule. Storage and outflow change with the release only above `free`. */
  function addLimits(choices: Choices, draft: Draft, least: number, free: number, most: number): void {
    for (const miss of misses) {
      const missAt = (release: number): number => miss(play(draft, release));
      for (const [from, to] of [
        [least, free],
        [free, most],
        [most, free],
        [free, least],
      ]) {
        const release = meetingPoint(missAt, from, to);
        if (release !== undefined) add(choices, play(draft, release));
      }
    }
  }

  const shut: Chooser = {
    fill(choices, arrivals, { stride, least: low, most: high }) {
      choices.count = 0;
      choices.between = false;
      const draft = takeIn(setting, before, offered, arrivals, loss);
      const water = waterOf(setting, draft);
      const cost = costOfArrivals(arrivalCost, arrivals);
      const most = tidy(mostRelease(setting, water));
      const least = Math.min(most, setting.minimum);
      // Up to `free`, a release only takes water that would leave anyway.
      const free = tidy(Math.max(least, Math.min(most, water - capacity)));
      const rows = Math.min(turbines, Math.floor(inSteps(free, grid)));
      if (Math.max(free, water - capacity) >= low) {
        if (discerning) {
          for (let row = Math.floor(least / grid); row <= rows && row * grid < free; row += stride)
            add(choices, play(draft, tidy(row * grid)));
        }
        const { gain } = play(draft, free);
        const best = turbines + 1 + rows;
        if (!discerning && priced && priced.gains[best] - cost >= gain && priced.releases[best] < free)
          play(draft, priced.releases[best]);
        add(choices, draft);
      }
      const level = inSteps(water - floor, grid);
      if (misses.length > 0 && !(judge.tabulated && Number.isInteger(level)))
        addLimits(choices, draft, least, free, most);
      if (most === free) return;
      if (judge.remembers && !only && !Number.isInteger(level)) {
        const first = Math.floor(inSteps(Math.max(free, low), grid)) + 1;
        for (let row = first; row * grid < Math.min(most, high); row += stride)
          add(choices, play(draft, tidy(row * grid)));
      }

      const bottom = inSteps(water - Math.min(most, high) - floor, grid);
      let node = Math.ceil(inSteps(water - Math.max(free, low) - floor, grid)) - 1;
      node -= node % stride;
      if (only && !dam.evaporation) node = addRows(choices, level, node, bottom, stride, cost - rank(only));
      for (; node > bottom; node -= stride) add(choices, play(draft, tidy((level - node) * grid)));
      if (most <= high) add(choices, play(draft, most));
    },
  };
  if (setting.gates === 0) return shut;

  const readsWater = drawsOnWater(problem, setting);
  const open = gatedChooser({ setting, lattice, play, readsWater, watched, gains: priced?.gains });
  return {
    fill(choices, arrivals, focus) {
      shut.fill(choices, arrivals, focus);
      open(takeIn(setting, before, offered, arrivals, loss), focus, (seen) => {
        add(choices, seen);
        choices.gains[choices.count - 1] -= reluctance;
      });
    },
  };
}
