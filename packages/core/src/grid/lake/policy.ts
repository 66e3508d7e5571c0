import type { Policy } from "../../contracts/policy";
import type { DamRecord, Situation } from "../../model/state";
import { regimeCount } from "../../model/uncertainty";
import { tidy } from "../../model/volume";
import { leastRelease, lossOf, mostRelease } from "../../step/balance";
import { playDam } from "../../step/play";
import { edgeFinder } from "../automata/edge-finder";
import type { Edge } from "../automata/watch";
import { inSteps, positionOf, storageAt } from "../lattice";
import type { LakeModel } from "./model";
import type { Moves } from "./moves";

export interface LakeMemory {
  readonly standing: number;
  /** A whole number of the rule's own, such as a rounded gain. */
  readonly tally: number;
}

/** How to decide on the lattice. `createLakePolicy` carries it over to true volumes. */
export interface LakeRule {
  /** The tally at an instant, or undefined if it depends on the year so far. */
  start(instant: number, standing: number): number | undefined;
  /** The best row at a position, or undefined to have every release weighed by `outlook`. */
  choose(memory: LakeMemory, step: number, moves: Moves, position: number, price: number): number | undefined;
  outlook(memory: LakeMemory, step: number, edge: Edge, record: DamRecord): number;
  tally(memory: LakeMemory, step: number, edge: Edge, record: DamRecord): number;
}

/** A policy remembers the first of its standing's siblings, and takes the regime from what it is told. */
const inRegime = (memory: LakeMemory, regime = 0): LakeMemory =>
  regime === 0 ? memory : { standing: memory.standing + regime, tally: memory.tally };

export function createLakePolicy(model: LakeModel, rule: LakeRule): Policy<LakeMemory> {
  const { problem, lattice, settings, steps, watch } = model;
  const { floor, grid } = lattice;

  const nearby = new Float64Array(8);
  const edgeFor = edgeFinder(
    lattice,
    steps.map(({ landings }) => landings),
    watch,
  );
  const outlook = (memory: LakeMemory, step: number, record: DamRecord): number =>
    rule.outlook(memory, step, edgeFor(step, memory.standing, record), record);

  /** The release that the rule picks with the water of lattice node `node`, or -1 if the tables do not reach it. */
  function tabulated(memory: LakeMemory, step: number, price: number, node: number, inflow: number): number {
    const { moves: all, apart } = steps[step];
    for (let index = 0; index < all.length; index++) {
      const moves = all[index];
      if (node < moves.first || node >= moves.first + moves.count || (apart && inflow !== moves.first)) continue;
      const row = rule.choose(memory, step, moves, node - moves.first, price);
      if (row !== undefined) return moves.releases[row];
    }
    return -1;
  }

  /**
   * The rule's release at each node around a situation, and the release that ends on the same storage: either may be
   * the thing to copy. Undefined if the tables do not reach that far.
   */
  function nearbyReleases(memory: LakeMemory, situation: Situation, water: number): number[] | undefined {
    const { step, price } = situation;
    const { apart } = steps[step];
    if (!(Math.abs(water) < 2 ** 30 * grid)) return undefined;
    const inflow = apart ? inSteps(situation.inflow[0], grid) : 0;
    const rest = apart ? positionOf(lattice, tidy(water - situation.inflow[0])) : inSteps(water - floor, grid);
    let count = 0;
    // Whole numbers are marked as such, since they index the tables.
    for (let fresh = Math.floor(inflow) | 0; fresh < inflow + 1; fresh++) {
      for (let node = Math.floor(rest) | 0; node < rest + 1; node++) {
        const release = tabulated(memory, step, price, node + fresh, fresh);
        if (release < 0) return undefined;
        if (node === rest && fresh === inflow) return [release];
        nearby[count++] = release;
        nearby[count++] = Math.max(0, tidy(release + water - floor - (node + fresh) * grid));
      }
    }
    // Where the nodes on both sides agree on either, and no plugin watches the flows, there is nothing to weigh.
    if (apart || watch.reads[step].spill) return Array.from(nearby.subarray(0, count));
    if (nearby[0] === nearby[2]) return [Math.min(nearby[0], tidy(mostRelease(settings[step], water)))];
    return nearby[1] === nearby[3] ? [nearby[1]] : [nearby[0], nearby[1], nearby[2], nearby[3]];
  }

  function bestOf(
    memory: LakeMemory,
    { step, storage, inflow, price }: Situation,
    releases: readonly number[],
  ): number {
    let best = 0;
    let most = -Infinity;
    for (let index = 0; index < releases.length; index++) {
      if (releases.indexOf(releases[index]) < index) continue;
      const record = playDam(settings[step], storage[0], inflow[0], 0, price, releases[index]);
      const value = outlook(memory, step, record);
      if (value <= most) continue;
      best = record.release;
      most = value;
    }
    return best;
  }

  /** Every multiple of the grid, and every release that ends on a node. */
  function everyRelease({ step }: Situation, water: number): number[] {
    const most = mostRelease(settings[step], water);
    const excess = water - storageAt(lattice, Math.floor(inSteps(water - floor, grid)));
    const releases: number[] = [];
    for (let row = 0; row * grid < most; row++) releases.push(tidy(row * grid), tidy(row * grid + excess));
    return [...releases, most];
  }

  return {
    problem,
    start(instant) {
      const tally = watch.standings[instant].length === regimeCount(problem) ? rule.start(instant, 0) : undefined;
      return tally === undefined ? undefined : { standing: 0, tally };
    },
    decide(remembered, situation) {
      const { step, storage, inflow, regime } = situation;
      const memory = inRegime(remembered, regime);
      const setting = settings[step];
      // As the tables count it, which is under the floor where the losses exceed what there is.
      const water = storage[0] - lossOf(setting, storage[0]) + inflow[0];
      const releases = nearbyReleases(memory, situation, water) ?? everyRelease(situation, water);
      if (releases.length > 1) return [bestOf(memory, situation, releases)];
      if (setting.minimum === 0) return releases;
      return [tidy(Math.min(Math.max(releases[0], leastRelease(setting, water)), mostRelease(setting, water)))];
    },
    remember(memory, { step, dams: [record] }) {
      const edge = edgeFor(step, memory.standing, record);
      const tally = rule.tally(memory, step, edge, record);
      return edge.to === memory.standing && tally === memory.tally ? memory : { standing: edge.to, tally };
    },
    outlook: (memory, { step, regime, dams }) => outlook(inRegime(memory, regime), step, dams[0]),
  };
}
