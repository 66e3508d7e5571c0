import type { Problem } from "../../contracts/problem";
import { tidy } from "../../model/volume";
import {
  type Bounds,
  type Draft,
  idleStep,
  owedOf,
  type Setting,
  shareOut,
  storageAfter,
  takeIn,
} from "../../step/balance";
import { FIELD } from "../../step/lazy-step";
import { type Landing, landingOf } from "../automata/edge-finder";
import { ENDING } from "../detail";
import { earningsFor } from "../earnings";
import { beforeEvaporation, inSteps, placeOf, positionOf, storageAt, type TableLattice } from "../lattice";
import { gateOrders, type Order } from "./gates";
import {
  type Frame,
  inflowRuns,
  type LakeStep,
  type Moves,
  needsApart,
  padded,
  rowsUpTo,
  rowsVary,
  type Tap,
  topOf,
} from "./moves";
import { type Pricing, pricesOf, pricingsOf } from "./pricing";
import { checkRows } from "./size";

/** Moves, before their earnings are known. */
type Layout = Omit<Moves, "varies" | "energy" | "cost">;

/** Compiles one step, in the `detail` that its constraints need. With flows, every move has a landing of its own. */
export function compileStep(problem: Problem, lattice: TableLattice, setting: Setting, detail: number): LakeStep {
  const { dam, step } = setting;
  const { floor, grid } = lattice;
  const bounds: Bounds = {
    lowest: inSteps(setting.lowest - floor, grid),
    capacity: inSteps(setting.capacity - floor, grid),
    minimum: inSteps(setting.minimum, grid),
    turbines: inSteps(setting.turbines, grid),
  };
  const { lowest, minimum } = bounds;
  const bed = Math.max(0, inSteps(setting.floor - floor, grid));
  const varies = rowsVary(problem, step);
  const withFlows = (detail & ~ENDING) !== 0;
  const apart = needsApart(problem, step, detail);
  const { target } = problem;
  const top = topOf(problem, step, lattice);
  const [prices, pricings] = [pricesOf(problem, step), pricingsOf(problem, step)];
  const gated = gateOrders(problem, setting, top, withFlows ? undefined : prices);
  const befores = Array.from({ length: apart ? lattice.size : 0 }, (_, node) =>
    beforeEvaporation(dam, step, storageAt(lattice, node)),
  );
  const landings: Landing[] = [];
  const byLevel = new Map<number, number>();
  const afterRelease: Bounds = { ...setting, minimum: 0 };
  const resting = idleStep(step + 1, lattice.bed);

  /** By position, the step before its release. Unless inflows are apart, only the sum of its volumes is known. */
  function openingsOf(first: number, count: number): Draft[] {
    if (!apart) return new Array<Draft>(count).fill(idleStep(step + 1, lattice.bed));
    return befores.map((before) => takeIn(setting, before, tidy(first * grid), 0));
  }

  /** `water` is in grid steps above the lattice's floor. */
  function played(opening: Draft, water: number, release: number, gates: number): Draft {
    shareOut(setting, storageAt(lattice, water), release, opening, gates);
    if (!apart) opening.before = opening.storage;
    return opening;
  }

  function land(seen: Draft): number {
    const level = positionOf(lattice, seen.storage);
    const position = dam.evaporation ? placeOf(problem, dam, lattice, step + 1, seen.storage) : level;
    return landings.push(landingOf(seen, level, position)) - 1;
  }

  /** The landing of all moves that leave so many grid steps in the lake, or over its top. */
  function landLeaving(left: number): number {
    const known = byLevel.get(left);
    if (known !== undefined) return known;
    const water = storageAt(lattice, left);
    resting.storage = resting.before = storageAfter(afterRelease, water, 0);
    resting.spill = water > resting.storage ? tidy(water - resting.storage) : 0;
    byLevel.set(left, landings.length);
    return land(resting);
  }

  function withEarnings(layout: Layout, openings: readonly Draft[], pricing?: Pricing): Moves {
    const { first, count, width, releases, gates, starts, landingOf: cells } = layout;
    const earningsOf = earningsFor(setting, pricing);
    const [energy, cost] = [0, 0].map(() => new Float64Array(varies ? releases.length * width : releases.length));
    for (let row = 0; row < releases.length; row++) {
      const uncut = varies && row > 0 && gates[row] === 0 && !target;
      for (let position = 0; position < (varies ? count : 1); position++) {
        if (varies && cells[starts[row] + position] < 0) continue;
        const seen = openings[position];
        if (uncut) {
          // The landing has worked this step out already, and above the minimum release nothing is short.
          const { storage, spill } = landings[cells[starts[row] + position]];
          seen.storage = storage;
          seen.spill = spill;
          seen.shortage = 0;
          seen.release = releases[row];
        } else played(seen, Math.max(bed, first + position), releases[row], gates[row]);
        // Where only the release is read, a row earns the same from any water that allows it.
        if (!varies) seen.release = releases[row];
        const earnings = earningsOf(seen);
        energy[varies ? row * width + position : row] = earnings.energy;
        cost[varies ? row * width + position : row] = earnings.cost;
      }
    }
    const covers = gated.sifted
      ? (price: number): boolean => prices.has(price) && (pricing?.covers(price) ?? true)
      : pricing?.covers;
    return { first, count, width, releases, gates, covers, varies, energy, cost, starts, landingOf: cells };
  }

  /** The rows that are worth having where the water reaches a node at most. */
  function ordersUpTo(node: number): Order[] {
    const most = rowsUpTo(dam, step, lattice, node);
    const orders: Order[] = [];
    for (let row = 0; row <= Math.ceil(most); row++)
      orders.push({ release: Math.min(row, most), gates: 0, outflow: Math.min(row, most) });
    return orders.concat(gated.orders.filter(({ outflow }) => outflow <= Math.max(node, minimum)));
  }

  function layOut(first: number, count: number, openings: readonly Draft[], pricing?: Pricing): Layout {
    const width = padded(count);
    const orders = ordersUpTo(target ? top : first + count - 1);
    const whole = Math.floor(orders.reduce((most, { outflow }) => Math.max(most, outflow), 0));
    const [releases, gates] = [new Float64Array(orders.length), new Float64Array(orders.length)];
    const starts = new Int32Array(orders.length);
    // Whole outflows differ only by a shift, so they read one shared run of cells.
    const shared = withFlows || target ? 0 : whole + width;
    let cells = shared;
    for (let row = 0; row < orders.length; row++) {
      const { outflow } = orders[row];
      releases[row] = tidy(orders[row].release * grid);
      gates[row] = tidy(orders[row].gates * grid);
      const own = shared === 0 || outflow <= minimum || !Number.isInteger(outflow);
      starts[row] = own ? cells : whole - outflow;
      if (own) cells += width;
    }
    const earningsOf = detail & FIELD.energy ? earningsFor(setting, pricing) : undefined;
    const landed = new Int32Array(cells).fill(-1);
    for (let row = 0; row < orders.length; row++) {
      const { outflow } = orders[row];
      const shut = gates[row] === 0;
      // Such a row is brought to what the water allows. Any other is left out where it does not fit.
      const yields = target || row === 0 || (!shut && outflow <= minimum);
      if (starts[row] < shared || (!yields && outflow <= minimum)) continue;
      for (let position = 0; position < count; position++) {
        const water = Math.max(bed, first + position);
        if (!yields && water - outflow < lowest - 1e-9) continue;
        const out = yields ? Math.max(owedOf(bounds, water), Math.min(outflow, water - lowest)) : outflow;
        // Water that goes round the turbines is spill, which the level that it leaves does not show.
        if (withFlows || (shut && out > bounds.turbines)) {
          const seen = played(openings[position], water, releases[row], gates[row]);
          earningsOf?.(seen);
          landed[starts[row] + position] = land(seen);
        } else landed[starts[row] + position] = landLeaving(inSteps(water - out, 1));
      }
    }
    for (let cell = 0; shared > 0 && cell < whole + count - 1; cell++) {
      const left = first + cell - whole;
      if (left >= lowest) landed[cell] = landLeaving(left);
    }
    return { first, count, width, releases, gates, starts, landingOf: landed };
  }

  /** By pricing. They share their landings, unless a constraint reads the energy, which depends on the split. */
  function compileMoves(first: number, count: number): Moves[] {
    const openings = openingsOf(first, count);
    let layout: Layout | undefined;
    return pricings.map((pricing) => {
      if (!layout || detail & FIELD.energy) layout = layOut(first, count, openings, pricing);
      checkRows(problem, layout.releases.length);
      return withEarnings(layout, openings, pricing);
    });
  }

  const spanOf = (run: readonly Tap[]): [first: number, count: number] => [
    run[0].offset,
    run[run.length - 1].offset - run[0].offset + lattice.size,
  ];
  // Regimes differ in their inflows and not in what a release does, so they share their moves.
  const common =
    problem.regimes && !apart
      ? inflowRuns({ inflows: problem.outcomes[step].flatMap(({ inflows }) => inflows) }, lattice, false).map(spanOf)
      : [];
  const compiled: Moves[][] = [];
  const frames = problem.outcomes[step].flatMap((block) =>
    inflowRuns(block, lattice, apart).flatMap((run): Frame[] => {
      const [start, length] = spanOf(run);
      const [first, count] = common.findLast(([lowest]) => lowest <= start) ?? [start, length];
      const known = compiled.find(([other]) => other.first === first && other.count === count);
      return (known ?? compiled[compiled.push(compileMoves(first, count)) - 1]).flatMap((moves) => {
        const covered = block.prices.filter(({ price }) => moves.covers?.(price) ?? true);
        if (covered.length === 0) return [];
        return {
          regime: block.regime ?? 0,
          moves,
          from: start - first,
          to: start - first + length,
          taps: run.map(({ offset, weight }) => ({ offset: offset - first, weight })),
          prices: new Float64Array(covered.map(({ price }) => price)),
          weights: new Float64Array(covered.map(({ weight }) => weight)),
        };
      });
    }),
  );
  const positions = new Float64Array(landings.map(({ position }) => position));
  return { apart, moves: compiled.flat(), frames, landings, positions };
}
