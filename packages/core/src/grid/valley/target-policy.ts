// A target takes too long to work out again, so this policy keeps the best one for each node and each sight. Between
// nodes it blends those around it. Where they are far apart, or the price is new, it weighs them on true volumes.
import type { Policy } from "../../contracts/policy";
import type { DamRecord, Orders, Situation } from "../../model/state";
import { regimeOf } from "../../model/uncertainty";
import { tidy } from "../../model/volume";
import { takeIn } from "../../step/balance";
import { axesAt, emptyCorners, findCorners } from "./factor";
import { ROUNDING } from "./gates";
import type { ValleyModel } from "./model";
import type { ValleyMemory } from "./policy";
import { appraise } from "./risk";
import { type Sight, sightsOf } from "./sights";
import { digitsOf, radicesOf } from "./targets";

/** Targets that differ by no more grid steps than this follow one rule, so a blend of them does too. */
const NEAR = 2;

type Digits = readonly number[];
type Outlook = NonNullable<Policy<ValleyMemory>["outlook"]>;

/** What some targets are worth, over all that may follow a sight. */
function appraiser(
  { problem, order, above, dams }: ValleyModel,
  outlook: Outlook,
  memory: ValleyMemory,
  { step, storage, price }: Omit<Situation, "inflow">,
  { frames }: Sight,
): (orders: Orders) => number {
  const players = dams.map(({ steps }) => steps[step].playerAt(price));
  function worthOf(orders: Orders, volumes: readonly number[], regime: number): number {
    const records: DamRecord[] = [];
    let gain = 0;
    for (const dam of order) {
      const setting = dams[dam].settings[step];
      const arrivals = above[dam].reduce((sum, other) => sum + records[other].release + records[other].spill, 0);
      const draft = takeIn(setting, storage[dam], volumes[dam], arrivals);
      records[dam] = players[dam](draft, orders[dam], orders.gates?.[dam]);
      gain += records[dam].gain;
    }
    return outlook(memory, { step, price, regime, gain, dams: records });
  }
  const outcomes = frames.flatMap(({ to, inflows }) => inflows.map((inflow) => ({ ...inflow, to })));
  return (orders) => {
    if (!problem.risk)
      return outcomes.reduce((sum, { volumes, weight, to }) => sum + weight * worthOf(orders, volumes, to), 0);
    const measure = new Float64Array(1);
    const prospects = outcomes.map(({ volumes, weight, to }) => ({
      chance: weight,
      values: Float64Array.of(worthOf(orders, volumes, to)),
    }));
    appraise(measure, prospects, problem.risk.tails);
    return measure[0];
  };
}

/** The best of the candidates. With `radices`, it is then improved one digit at a time. */
function bestOf(candidates: readonly Digits[], worthOf: (digits: Digits) => number, radices?: Digits): Digits {
  let [best, top] = [candidates[0], -Infinity];
  function weigh(digits: Digits): void {
    const worth = worthOf(digits);
    if (worth - top > ROUNDING * Math.abs(worth)) [best, top] = [digits, worth];
  }
  candidates.forEach(weigh);
  for (let before: Digits | undefined; radices && best !== before; ) {
    before = best;
    for (const [place, radix] of radices.entries())
      for (let digit = 0; digit < radix; digit++) if (digit !== best[place]) weigh(best.with(place, digit));
  }
  return best;
}

/** `targets` are by step and sight. `policy` reads the value tables that go with them. */
export function targetPolicy(
  model: ValleyModel,
  policy: Policy<ValleyMemory>,
  targets: readonly (readonly Float64Array[])[],
): Policy<ValleyMemory> {
  const { problem, order, dams } = model;
  const outlook = policy.outlook as Outlook;
  const gated = problem.dams.some(({ gates }) => gates);
  const steps = targets.map((tables, step) => ({
    sights: sightsOf(problem, step).map((sight, index) => ({ ...sight, table: tables[index] })),
    axes: axesAt(model, step),
    radices: radicesOf(order.map((dam) => dams[dam].steps[step])),
  }));
  const ranks = dams.map((_, dam) => order.indexOf(dam));
  const [places, corners] = [new Float64Array(dams.length), emptyCorners()];

  function ordersOf(step: number, digits: Digits): Orders {
    const volumes = (first: number, limit: "turbines" | "gates"): number[] =>
      dams.map(({ settings }, dam) => Math.min(settings[step][limit], tidy(digits[first + ranks[dam]] * problem.grid)));
    const releases = volumes(0, "turbines");
    return gated ? Object.assign(releases, { gates: volumes(dams.length, "gates") }) : releases;
  }

  return {
    ...policy,
    decide(memory, { step, storage, price, regime = 0 }) {
      const { sights, axes, radices } = steps[step];
      const own = sights.filter((each) => each.regime === regime);
      const sight = (own.length > 0 ? own : sights).reduce((nearest, each) =>
        Math.abs(each.price - price) < Math.abs(nearest.price - price) ? each : nearest,
      );
      for (const [dam, { lattice, positionAt }] of dams.entries())
        places[dam] = memory.standings[dam] * lattice.size + positionAt(step, storage[dam]);
      findCorners({ members: order, weight: 1, table: sight.table }, axes, places, -1, corners);
      const numbers = Array.from({ length: corners.count }, (_, corner) => sight.table[corners.offsets[corner]]);
      const around = numbers.map((target) => digitsOf(target, radices));
      const blend = around[0].map((first, place) =>
        around.reduce((sum, digits, corner) => sum + corners.weights[corner] * (digits[place] - first), first),
      );
      const isNear = (_: number, place: number): boolean => {
        const digits = around.map((each) => each[place]);
        return Math.max(...digits) - Math.min(...digits) <= NEAR;
      };
      const known = sight.price === price;
      if (known && radices.every(isNear)) return ordersOf(step, blend);
      const worthOf = appraiser(model, outlook, memory, { step, storage, price }, sight);
      const distinct = [...new Set(numbers)].sort((a, b) => a - b).map((target) => digitsOf(target, radices));
      return ordersOf(
        step,
        bestOf([...distinct, blend], (digits) => worthOf(ordersOf(step, digits)), known ? undefined : radices),
      );
    },
    outlook(memory, record) {
      // A record has the regime that was known before the inflow, which may since have told another.
      const inflow = record.dams.map((dam) => dam.inflow);
      return outlook(memory, {
        ...record,
        regime: regimeOf(problem, record.step, inflow, record.price) ?? record.regime,
      });
    },
  };
}
