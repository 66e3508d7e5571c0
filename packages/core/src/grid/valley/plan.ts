// The shapes of the tables that one step of a valley goes through. A table has one axis for each dam, with the mouth
// innermost. Before a dam's stage its axis is the cells where its step ends. After it, the axis is its slots times the
// water that it holds, and that water narrows as each dam above hands over its share.

import { LANES } from "@headrace/kernels";
import { mostOutflow, type Reach } from "./reach";
import type { Slots } from "./slots";

/** What planning needs to know of a dam in a step. */
export interface Member extends Reach, Pick<Slots, "inflows"> {
  dam: number;
  /** The index among the members of the dam below, if that is one. */
  below?: number;
  nodes: number;
  slots: number;
  cells: number;
  arrivalCost: number;
  /** Whether releases that leave the lake full are weighed one by one. */
  varies: boolean;
  /** The most options with open gates for one amount of water. */
  openings: number;
  /** A target leaves it one option for each amount of water. */
  aimed: boolean;
  /** The most that it can buy from dams above that are not members; undefined if there are none. */
  supply?: number;
}

/** The least and the most inflow of a member, in grid steps. */
export type Span = readonly [number, number];

/** The maximisation over one dam's release, or over what a dam buys. Sizes count table entries. */
export interface Stage {
  /** Indices among the members. A purchase has no `own`, and a mouth no `below`. */
  own?: number;
  below?: number;
  /** The own axis runs over `waters` amounts from `lowest`. A purchase is of 0 to `most` grid steps. */
  lowest: number;
  waters: number;
  most: number;
  /**
   * The cost of arrivals is on their sum, so where branches join, the water still to come from the others is an axis
   * of `pending` entries until all have been heard.
   */
  pending: number;
  /** Whether this stage sees the whole sum, and so pays for it. */
  pays: boolean;
  /** From one entry to the next along the own axis, along the dam below's water, and along `pending`. */
  from: { own: number; arrival: number; middle: number; slab: number };
  to: { own: number; pending: number; middle: number; slab: number };
  outer: number;
  middle: number;
  /** A run is `repeats` times `inner` adjacent entries, which all take the same options. */
  repeats: number;
  inner: number;
  /** Runs are too short for SIMD, so LANES slabs are interleaved and taken together. */
  interleaved: boolean;
  jobs: number;
  options: number;
}

export interface Plan {
  stages: Stage[];
  /** By member, the water axis of the last table. */
  waters: number[];
  largest: number;
  operations: number;
}

export const product = (sizes: readonly number[]): number => sizes.reduce((all, size) => all * size, 1);

const choicesOf = ({ aimed, turbines, varies, nodes, openings }: Member): number =>
  aimed ? 1 : Math.min(turbines + 1, varies ? Infinity : nodes) + openings;

export function planStep(members: readonly Member[], spans: readonly Span[]): Plan {
  const waters = members.map(({ nodes }, index) => nodes + spans[index][1] - spans[index][0]);
  /** By member, the most that each of its sources can send, the last to be heard first. */
  const sources: number[][] = members.map(() => []);
  const unheard = (index: number): number => sources[index].reduce((sum, most) => sum + most, 0);
  const outflows = members.map((member, index) => {
    if (member.supply !== undefined) sources[index].push(member.supply);
    const inflow = member.inflows ? member.inflow : spans[index][0];
    const most = mostOutflow(member, inflow + waters[index] - 1 + unheard(index));
    if (member.below !== undefined) sources[member.below].push(most);
    return most;
  });
  const joined = members.map(({ arrivalCost }, index) => arrivalCost > 0 && sources[index].length > 1);
  const heard = members.map(() => false);
  const axes = members.map(({ cells }) => cells);
  const stages: Stage[] = [];
  let largest = product(axes);

  function add(own: number | undefined, below: number | undefined, most: number): void {
    const before = [...axes];
    const length = own === undefined ? 1 : waters[own] + unheard(own);
    const first = own ?? (below as number);
    if (own !== undefined) axes[own] = members[own].slots * length;
    let [pending, repeats, pays] = [1, 1, true];
    if (below !== undefined) {
      sources[below].pop();
      pays = !(joined[below] && heard[below]);
      heard[below] = true;
      pending = joined[below] ? unheard(below) + 1 : 1;
      repeats = waters[below] + (joined[below] ? 0 : unheard(below));
      axes[below] = members[below].slots * pending * repeats;
    }
    const outer = product(axes.slice(0, first));
    const last = below ?? first;
    const interleaved = repeats * product(axes.slice(last + 1)) < LANES && outer >= LANES;
    const lanes = interleaved ? LANES : 1;
    const inner = lanes * product(axes.slice(last + 1));
    const slots = below === undefined ? 1 : members[below].slots;
    const strides = (sizes: readonly number[]): Stage["to"] => ({
      own: lanes * product(sizes.slice(first + 1)),
      pending: repeats * inner,
      middle: (inner * sizes[last]) / slots,
      slab: product(sizes.slice(first)),
    });
    const jobs = (own === undefined ? 1 : axes[own]) * pending;
    stages.push({
      own,
      below,
      lowest: own === undefined ? 0 : spans[own][0],
      waters: length,
      most,
      pending,
      pays,
      from: { ...strides(before), arrival: pays ? inner : repeats * inner },
      to: strides(axes),
      outer,
      middle: slots * product(axes.slice(first + 1, last)),
      repeats,
      inner,
      interleaved,
      jobs,
      options:
        jobs *
        (own === undefined ? most + 1 : members[own].aimed ? 1 : members[own].turbines + 1 + members[own].openings),
    });
    largest = Math.max(largest, product(axes));
  }

  for (let index = members.length - 1; index >= 0; index--) {
    const { below, supply } = members[index];
    add(index, below, outflows[index]);
    if (supply !== undefined) add(undefined, index, supply);
  }
  const operations = stages.reduce((sum, { own, outer, to, most }) => {
    const choices = own === undefined ? most + 1 : choicesOf(members[own]);
    return sum + outer * to.slab * choices;
  }, 0);
  return { stages, waters, largest, operations };
}
