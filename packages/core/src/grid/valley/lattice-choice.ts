// Finds the releases that a cascade's sweep chose, by the same recursion with the same arithmetic, but only from the
// states that are asked about. What it works out for the lower dams is kept, since most of it is asked again.
import type { Orders, Situation } from "../../model/state";
import { regimeCount } from "../../model/uncertainty";
import type { Edge } from "../automata/watch";
import type { Weights } from "../engine";
import { inSteps } from "../lattice";
import { axesAt } from "./factor";
import { ordersFor, ROUNDING } from "./gates";
import { edgesFrom } from "./joint";
import type { ValleyModel } from "./model";
import type { DamStep } from "./options";
import { payoffsOf } from "./payoffs";
import { product } from "./plan";
import { optionGain, type Terms } from "./stage";

/** Entries kept over all steps and prices. Pages that are never written take no memory. */
const MEMO_ENTRIES = 2.5e8;

/** One dam in the order of deciding. */
interface Level {
  own: DamStep;
  terms: Terms;
  releases: Float64Array;
  /** The level of the dam below, or -1. */
  below: number;
  /** The entry of each cell along its axis of the value table, and what its edge pays. */
  states: Int32Array;
  rewards: Float64Array;
  /** What each cell adds to the ending that joint rules see. */
  endings: number[];
  /** By the cells above and the water from here down. 0 means not yet known. */
  memo?: Float64Array;
}

type Choose = (situation: Situation, standings: readonly number[]) => Orders | undefined;

/** The next instant's values by the standing of the joint rules, and where those are judged, their edges. */
interface Later {
  tables: readonly Float64Array[];
  edgeAt?: (ending: number) => Edge;
  rank(edge: Edge): number;
}

function levelsOf(
  model: ValleyModel,
  step: number,
  price: number,
  gain: number,
  { rank }: Later,
  allowance: number,
): Level[] {
  const { order, problem, above } = model;
  const axes = axesAt(model, step + 1);
  const levels = order.map((dam, index): Level => {
    const own = model.dams[dam].steps[step];
    const { downstream } = problem.dams[dam];
    const pays = downstream !== undefined && above[downstream].at(-1) === dam;
    const { gains, releases } = own.atPrice(price);
    const stride = product(order.slice(index + 1).map((other) => axes[other]));
    return {
      own,
      terms: {
        gains: gain ? gains : gains.map(() => 0),
        sale: 0,
        arrivalCost: pays ? gain * model.dams[downstream].steps[step].arrivalCost * problem.grid * problem.grid : 0,
      },
      releases,
      below: order.indexOf(downstream ?? -1),
      states: Int32Array.from(own.cells, ({ state }) => state * stride),
      rewards: Float64Array.from(own.cells, ({ edge }) => rank(edge)),
      endings: own.cells.map(({ node }) => node * (model.joint?.strides[dam] ?? 0)),
    };
  });
  for (let index = levels.length - 1, left = allowance; index >= 0; index--) {
    const entries = product(
      levels.map(({ own }, other) => (other < index ? own.cells.length : own.slots * (own.water + 1))),
    );
    // While only some branches above a dam are decided, its water does not tell what its arrivals will cost.
    const halfJoined = levels.some(
      ({ below }, other) => other < index && below > index && problem.dams[order[below]].arrivalCost > 0,
    );
    if (halfJoined || entries > left) continue;
    levels[index].memo = new Float64Array(entries);
    left -= entries;
  }
  return levels;
}

function chooserOf(model: ValleyModel, levels: readonly Level[], { tables, edgeAt, rank }: Later): Choose {
  const [later] = tables;
  const { order, dams, problem } = model;
  const count = levels.length;
  const [waters, arrivals, slots, cells] = [0, 0, 0, 0].map(() => new Int32Array(count));
  const rewarded = [...levels.keys()].filter((index) => !levels[index].own.plain);
  const gated = problem.dams.some(({ gates }) => gates);
  // Rounding must not open a gate. Where a sweep carried other figures along its own choices, those must be repeated.
  const slack = gated && problem.constraints.length === 0 && !problem.risk ? ROUNDING : 0;
  let chosen = 0;

  function jointEdge(): Edge | undefined {
    return edgeAt?.(levels.reduce((sum, { endings }, index) => sum + endings[cells[index]], 0));
  }

  /** Sets `chosen`. `entry` indexes the value table by the dams decided so far. */
  function search(index: number, entry: number): number {
    const { own, terms, below, states } = levels[index];
    const at = slots[index] * (own.water + 1) + Math.max(0, waters[index] + arrivals[index]);
    let best = -Infinity;
    let choice = 0;
    for (let option = own.bounds[at]; option < own.bounds[at + 1]; option++) {
      const outflow = own.outflowOf[option];
      cells[index] = own.cellOf[option];
      let value: number;
      if (index === count - 1) {
        const edge = edgeAt && jointEdge();
        value = (edge ? tables[edge.to] : later)[entry + states[cells[index]]];
        for (let each = 0; each < rewarded.length; each++)
          value += levels[rewarded[each]].rewards[cells[rewarded[each]]];
        if (edge) value += rank(edge);
        value += optionGain(terms, own.rowOf[option], outflow, 0);
      } else {
        if (below >= 0) arrivals[below] += outflow;
        value =
          recall(index + 1, entry + states[cells[index]]) +
          optionGain(terms, own.rowOf[option], outflow, below < 0 ? 0 : arrivals[below]);
        if (below >= 0) arrivals[below] -= outflow;
      }
      if (value > best && (slack === 0 || value - best > slack * Math.abs(value))) {
        best = value;
        choice = option;
      }
    }
    chosen = choice;
    return best;
  }

  function recall(index: number, entry: number): number {
    const { memo } = levels[index];
    if (!memo) return search(index, entry);
    let key = 0;
    for (let other = 0; other < count; other++) {
      const { own } = levels[other];
      const water = waters[other] + arrivals[other];
      if (other >= index && water < 0) return search(index, entry);
      key =
        other < index
          ? key * own.cells.length + cells[other]
          : (key * own.slots + slots[other]) * (own.water + 1) + water;
    }
    if (memo[key] === 0) memo[key] = search(index, entry);
    return memo[key];
  }

  return (situation, standings) => {
    const { storage, inflow } = situation;
    for (let index = 0; index < count; index++) arrivals[index] = 0;
    for (let index = 0; index < count; index++) {
      const { own, below } = levels[index];
      const dam = order[index];
      const node = inSteps(storage[dam] - dams[dam].lattice.floor, problem.grid);
      const offered = inSteps(inflow[dam], problem.grid);
      const slot = own.inflows ? own.inflows.indexOf(offered) : 0;
      const water = own.inflows ? node : node + offered;
      if (!Number.isInteger(node) || !Number.isInteger(water) || slot < 0 || water + arrivals[index] > own.water)
        return undefined;
      waters[index] = water;
      slots[index] = standings[dam] * own.each + (own.befores === 1 ? 0 : node * (own.inflows?.length ?? 1)) + slot;
      if (below >= 0) arrivals[below] += own.outflow;
    }
    arrivals.fill(0);
    const releases = new Array<number>(count);
    const outflows: number[] = [];
    for (let index = 0, entry = 0; index < count; index++) {
      const { own, below, states } = levels[index];
      search(index, entry);
      releases[order[index]] = levels[index].releases[own.rowOf[chosen]];
      if (gated) outflows[order[index]] = own.outflowOf[chosen] * problem.grid;
      cells[index] = own.cellOf[chosen];
      entry += states[cells[index]];
      if (below >= 0) arrivals[below] += own.outflowOf[chosen];
    }
    return gated ? ordersFor(model, situation, releases, outflows) : releases;
  };
}

/** Gives undefined for a situation that is off the grid, or beyond the study's inflows. `values` are by instant and joint standing. */
export function latticeChoice(
  model: ValleyModel,
  weights: Weights,
  values: readonly (readonly Float64Array[])[],
): (situation: Situation, standings: readonly number[], jointStanding: number) => Orders | undefined {
  const { joint } = model;
  const byPrice = model.problem.outcomes.map(
    (blocks) => new Map<number, Choose[]>(blocks.flatMap(({ prices }) => prices.map(({ price }) => [price, []]))),
  );
  const allowance =
    MEMO_ENTRIES /
    regimeCount(model.problem) /
    byPrice.reduce((sum, { size }, step) => sum + size * values[step].length, 0);
  function chooserFor({ step, price }: Situation, standing: number, entries: number): Choose {
    const later = {
      tables: values[step + 1],
      edgeAt: joint?.active[step] ? edgesFrom(joint, step, standing) : undefined,
      rank: payoffsOf(model, step, weights).rank,
    };
    return chooserOf(model, levelsOf(model, step, price, weights.gain, later, entries), later);
  }
  return (situation, standings, jointStanding) => {
    const known = byPrice[situation.step].get(situation.price);
    const choose = known?.[jointStanding] ?? chooserFor(situation, jointStanding, known ? allowance : 0);
    if (known) known[jointStanding] = choose;
    return choose(situation, standings);
  };
}
