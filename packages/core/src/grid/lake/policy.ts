import { hasFeature } from "../../contracts/features";
import type { Policy } from "../../contracts/policy";
import type { DamRecord, Orders, Situation } from "../../model/state";
import { regimeCount, regimeOf } from "../../model/uncertainty";
import { tidy } from "../../model/volume";
import { lonePlayer } from "../../step/alone";
import { leastRelease, lossOf, mostRelease } from "../../step/balance";
import { edgeFinder } from "../automata/edge-finder";
import { endures } from "../automata/tabulate";
import { createTracker, type Passage } from "../automata/tracker";
import type { Edge } from "../automata/watch";
import { inSteps, positionOf } from "../lattice";
import { everyRelease } from "./candidates";
import { gatedDecider } from "./gated-choice";
import { createKeeper } from "./keeper";
import type { LakeModel } from "./model";
import { isOpenTo, isTracked } from "./moves";
import type { LakeMemory, LakeRule, Outlook } from "./rule";
import { targetDecider } from "./target-choice";
import { isMemoryless } from "./tolls";

/** A policy remembers the first of its standing's siblings, and takes the regime from what it is told. */
const inRegime = (memory: LakeMemory, regime = 0): LakeMemory =>
  regime === 0 ? memory : { ...memory, standing: memory.standing + regime };

export function createLakePolicy(model: LakeModel, rule: LakeRule): Policy<LakeMemory> {
  const { problem, lattice, settings, steps, watch } = model;
  const { floor, grid } = lattice;

  const nearby = new Float64Array(8);
  const edgeFor = edgeFinder(
    lattice,
    steps.map(({ landings }) => landings),
    watch,
  );
  const tracker = isTracked(problem) ? createTracker(watch, edgeFor, problem.whole !== undefined) : undefined;
  const pass =
    tracker &&
    (({ standing, track }: LakeMemory, step: number, record: DamRecord): Passage =>
      tracker.pass(step, standing, track ?? tracker.trackOf(step, standing), record));

  const fineOf = (step: number, { cost }: Edge): number => settings[step].discount * cost;

  /** The step less its fine. A past step may lack what its gain needs, so that is worked out only if it is read. */
  const charged = (step: number, edge: Edge, record: DamRecord): DamRecord =>
    edge.cost === 0 ? record : Object.create(record, { gain: { get: () => record.gain - fineOf(step, edge) } });

  function worth(memory: LakeMemory, step: number, { edge, others }: Passage, record: DamRecord): number {
    const net = edge.cost === 0 ? record : { ...record, gain: record.gain - fineOf(step, edge) };
    const near = rule.outlook(memory, step, edge, net);
    let value = near;
    for (const [other, share] of others) value += share * (rule.outlook(memory, step, other, net) - near);
    return value;
  }

  const outlook: Outlook = pass
    ? (memory, step, record) => worth(memory, step, pass(memory, step, record), record)
    : (memory, step, record) => rule.outlook(memory, step, edgeFor(step, memory.standing, record), record);
  const keep = pass && createKeeper(model, { pass, worth, certain: rule.certain ?? [] });
  const players = settings.map(lonePlayer);
  const decideTarget = problem.target ? targetDecider(model, rule, outlook) : undefined;
  const decideGates = problem.dams[0].gates && gatedDecider(model, rule, outlook);

  /** The release that the rule picks with the water of lattice node `node`, or -1 if the tables do not reach it. */
  function tabulated(memory: LakeMemory, step: number, price: number, node: number, inflow: number): number {
    const { moves: all, apart } = steps[step];
    for (let index = 0; index < all.length; index++) {
      const moves = all[index];
      if (!isOpenTo(steps[step], memory.standing, moves)) continue;
      if (node < moves.first || node >= moves.first + moves.count || (apart && inflow !== moves.first)) continue;
      if (moves.covers?.(price) === false) continue;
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
    // Where the nodes on both sides agree on either, and no plugin can tell, there is nothing to weigh.
    if (apart || watch.reads[step].spill) return Array.from(nearby.subarray(0, count));
    if (nearby[0] === nearby[2]) return [Math.min(nearby[0], tidy(mostRelease(settings[step], water)))];
    return nearby[1] === nearby[3] && !watch.reads[step].flows
      ? [nearby[1]]
      : [nearby[0], nearby[1], nearby[2], nearby[3]];
  }

  function bestOf(
    memory: LakeMemory,
    { step, storage, inflow, price }: Situation,
    releases: readonly number[],
  ): number {
    let best = 0;
    let most = -Infinity;
    const prices = problem.blocks?.(step, price) ?? price;
    for (let index = 0; index < releases.length; index++) {
      if (releases.indexOf(releases[index]) < index) continue;
      const record = players[step](storage[0], inflow[0], prices, releases[index], 0);
      const value = outlook(memory, step, record);
      if (value <= most) continue;
      best = record.release;
      most = value;
    }
    return best;
  }

  function byTables(memory: LakeMemory, situation: Situation, water: number): Orders {
    const { step } = situation;
    const setting = settings[step];
    if (decideGates && setting.gates > 0) return decideGates(memory, situation, water);
    const releases = nearbyReleases(memory, situation, water) ?? everyRelease(model, step, water);
    if (releases.length > 1) return [bestOf(memory, situation, releases)];
    if (setting.minimum === 0) return releases;
    return [tidy(Math.min(Math.max(releases[0], leastRelease(setting, water)), mostRelease(setting, water)))];
  }

  // Whether such a rule has been missed changes no decision.
  const idle = (problem.whole ?? problem).constraints.map(
    (constraint) => endures(constraint) && isMemoryless(constraint) && !hasFeature(problem, "gain-at-stake"),
  );

  function needsNoPast(instant: number): boolean {
    const all = watch.standings[instant];
    if (all.length === regimeCount(problem)) return true;
    return (
      idle.includes(true) &&
      all.every(({ parts }) => parts.every((code, part) => idle[part] || code === all[0].parts[part]))
    );
  }

  return {
    problem,
    start(instant) {
      const tally = needsNoPast(instant) ? rule.start(instant, 0) : undefined;
      return tally === undefined ? undefined : { standing: 0, tally };
    },
    decide(remembered, situation) {
      const { step, storage, inflow, regime } = situation;
      const memory = inRegime(remembered, regime);
      if (decideTarget) return decideTarget(memory, situation);
      const setting = settings[step];
      // As the tables count it, which is under the floor where the losses exceed what there is.
      const water = storage[0] - lossOf(setting, storage[0]) + inflow[0];
      const orders = byTables(memory, situation, water);
      if (!keep || watch.standings[step][memory.standing].settled) return orders;
      const [release, gates] = keep(memory, situation, water, [orders[0], orders.gates?.[0] ?? 0]);
      return orders.gates ? Object.assign([release], { gates: [gates] }) : [release];
    },
    remember(memory, { step, dams: [record] }) {
      if (pass) {
        const { edge, states, drifts } = pass(memory, step, record);
        const tally = rule.tally(memory, step, edge, charged(step, edge, record));
        return { standing: edge.to, tally, track: { states, drifts } };
      }
      const edge = edgeFor(step, memory.standing, record);
      const tally = rule.tally(memory, step, edge, record);
      return edge.to === memory.standing && tally === memory.tally ? memory : { standing: edge.to, tally };
    },
    outlook(memory, { step, regime, price, dams: [record] }) {
      // A target is set before the inflow has shown the regime that the step ends in.
      const shown = problem.target ? regimeOf(problem, step, [record.inflow], price) : undefined;
      return outlook(inRegime(memory, shown ?? regime), step, record);
    },
  };
}
