// One step as a linear programme. For each dam, with `supply` the water that it has of its own:
//
//   storage + release + spill + leak - arrivals = supply
//
// and the objective is the step's gain plus `future`, which the cuts bound. It relaxes the true step, so its value is an
// upper bound: a lake may spill before it is full, may keep back a minimum release, and may go under a seasonal minimum.
// A programme that steers a policy pays for the last two, and for missed levels.

import { capacityOf, floorOf, networkOf, type Problem } from "@headrace/core";
import { type Curve, curveOf, type Range, type Term } from "./curve";
import { ratesOf, rateTerm, startShare, type Usual } from "./head";
import { isLeaky } from "./supply";
import { surveyOf } from "./survey";
import { chargeTerm, energyTerm, finalTerm, gainTerms, squared } from "./terms";

/** What is kept back against the rules costs this many times the most that it could earn. */
const DETERRENT = 1.05;
const ROUNDING = 1e-9;

export type Steering = {
  /** By constraint, for each hm3 missed at each instant. */
  charges: readonly number[];
  /** Whether what the true step forbids is paid for. */
  strict: boolean;
  /** By step and dam, where head is linearised. Without it, energy is bounded from above. */
  usual?: readonly (readonly Usual[])[];
};

/** A run of columns, one for each piece of a curve. */
interface Run {
  first: number;
  curve: Curve;
  /** The programme's money for each hm3 of slope, times the dam's unit. */
  factor: number;
}

/** In each dam's unit of volume, and the survey's of money. Column d is dam d's storage, and row d its balance. */
export interface Stage {
  step: number;
  lower: number[];
  upper: number[];
  rows: { lower: number; upper: number; entries: [column: number, value: number][] }[];
  /** The column of the future's worth. */
  future: number;
  /** By dam: the columns of its release and of its spill, and the column of its leak if it can have any. */
  releases: number[][];
  spills: number[][];
  leaks: (number | undefined)[];
  /** By dam, the column that is fixed at its storage before the step, if its head depends on that. */
  befores: (number | undefined)[];
  /** The objective at a price, and the constant beside it in the study's money. */
  costsAt(price: number): { costs: Float64Array; offset: number };
}

/** `tolerance` is how far, in the study's money, the pieces of one curve may be over it. */
export function stageOf(
  problem: Problem,
  step: number,
  { charges, strict, usual: usuals }: Steering,
  tolerance: number,
): Stage {
  const { dams, constraints, steps } = problem;
  const { units, worths, outflows, dearest, money } = surveyOf(problem);
  const { above } = networkOf(dams);
  const discount = problem.discounts?.[step] ?? 1;
  const live = step >= (problem.firstStep ?? 0);
  const [lower, upper, fixed]: number[][] = [[], [], []];
  const runs: Run[] = [];
  const column = (least: number, most: number, cost = 0): number => {
    lower.push(least);
    upper.push(most);
    return fixed.push(cost) - 1;
  };
  const pieces = (dam: number, terms: readonly Term[], range: Range): number[] => {
    const curve = curveOf(live ? terms : [], range, dearest[step], tolerance / discount);
    runs.push({ first: fixed.length, curve, factor: (discount * units[dam]) / money });
    return curve.widths.map((width) => column(0, width / units[dam]));
  };
  const each = (columns: readonly number[], value: number): [number, number][] => columns.map((at) => [at, value]);

  for (const [dam, given] of dams.entries()) column(floorOf(given) / units[dam], given.storage.max[step] / units[dam]);
  const future = column(0, 0, 1);
  const rates = dams.map((given) => (startShare(given) === undefined ? undefined : ratesOf(given, step)));
  const baseEnergy = (dam: number): Term => {
    const [least, usual] = [rates[dam]?.least, usuals?.[step][dam]];
    if (least === undefined) return energyTerm(dams[dam], step);
    const rate = usual ? rateTerm(dams[dam], step).at(usual.storage) : least;
    return { at: (release) => rate * release, breaks: [], priced: true };
  };
  const releases = dams.map((given, dam) =>
    pieces(dam, [baseEnergy(dam), ...squared(given.wearCost), ...gainTerms(given, step, "release")], {
      from: 0,
      to: Math.min(given.release.max[step], outflows[step][dam]),
    }),
  );
  const spills = dams.map((given, dam) => {
    const terms = gainTerms(given, step, "spill");
    // A storage or an inflow beyond those of the study must still have somewhere to go.
    return [...(terms.length > 0 ? pieces(dam, terms, { from: 0, to: outflows[step][dam] }) : []), column(0, Infinity)];
  });
  const rows: Stage["rows"] = dams.map((_, dam) => ({
    lower: 0,
    upper: 0,
    entries: [[dam, 1], ...each([...releases[dam], ...spills[dam]], 1)],
  }));
  const overflows: number[] = spills.flatMap((columns) => (columns.length > 1 ? columns.slice(-1) : []));

  const leaks = dams.map((given, dam) => {
    const perHm3 = (cost: number): number => (-discount * cost * units[dam]) / money;
    const deterrent = strict ? DETERRENT * worths[dam] : 0;
    const sent = above[dam].flatMap((other) =>
      each([...releases[other], ...spills[other]], -units[other] / units[dam]),
    );
    if (given.arrivalCost > 0 && above[dam].length > 0) {
      const [to, usual] = [outflows[step], dams.map(({ release }) => release.max[step])].map((volumes) =>
        above[dam].reduce((sum, other) => sum + volumes[other], 0),
      );
      const arrivals = [
        ...pieces(dam, squared(given.arrivalCost), { from: 0, to, usual: Math.min(to, usual) }),
        column(0, Infinity),
      ];
      if (arrivals.length > 1) overflows.push(arrivals[arrivals.length - 1]);
      rows[dam].entries.push(...each(arrivals, -1));
      rows.push({ lower: 0, upper: 0, entries: [...each(arrivals, 1), ...sent] });
    } else rows[dam].entries.push(...sent);

    if (given.release.min[step] > 0) {
      const shortage = column(0, Infinity, perHm3(Math.max(given.shortageCost, deterrent)));
      rows.push({
        lower: given.release.min[step] / units[dam],
        upper: Infinity,
        entries: each([...releases[dam], ...spills[dam], shortage], 1),
      });
    }

    const [floor, lowest] = [floorOf(given), given.storage.min[step]];
    const terms = [
      ...gainTerms(given, step, "storage"),
      ...(step === steps - 1 ? [finalTerm(given, (problem.discounts?.[steps] ?? 1) / discount)] : []),
      ...(strict && lowest > floor
        ? [{ at: (storage: number) => -deterrent * Math.max(0, lowest - storage), breaks: [lowest] }]
        : []),
      ...constraints.flatMap((constraint, index) =>
        constraint.dam === dam && charges[index] > 0 && constraint.instants.includes(step + 1)
          ? [chargeTerm(given, constraint, step + 1, charges[index])]
          : [],
      ),
    ];
    if (terms.length > 0) {
      const held = pieces(dam, terms, { from: floor, to: given.storage.max[step] });
      rows.push({ lower: lower[dam], upper: lower[dam], entries: [[dam, 1], ...each(held, -1)] });
    }

    if (!isLeaky(problem, dam, step)) return undefined;
    const leak = column(0, 0);
    rows[dam].entries.push([leak, 1]);
    return leak;
  });

  // The energy that the head adds to that of `baseEnergy` has a column of its own, in hm3 of the dam's unit at its top rate.
  const sold: [column: number, factor: number][] = [];
  const befores = dams.map((given, dam) => {
    const [share = 0, known, usual] = [startShare(given), rates[dam], usuals?.[step][dam]];
    const top = known?.lines[known.lines.length - 1].atFloor ?? 0;
    if (!known || !live || top <= 0) return undefined;
    const [floor, room] = [floorOf(given), capacityOf(given) - floorOf(given)];
    const most = Math.min(given.release.max[step], outflows[step][dam]);
    const base = usual ? rateTerm(given, step).at(usual.storage) : known.least;
    const before = share > 0 ? column(0, 0) : undefined;
    const added = column((usual ? usual.release * (known.least - base) : 0) / top / units[dam], Infinity);
    sold.push([added, (discount * top * units[dam]) / money]);
    for (const { atFloor, slope } of known.lines) {
      const perStorage = ((usual?.release ?? most) * slope) / top;
      const perRelease = usual ? 0 : (atFloor + Math.min(0, slope) * room - base) / top;
      const constant = usual ? usual.release * (atFloor - base) : -most * Math.min(0, slope) * room;
      const entries: [number, number][] = [
        [added, 1],
        [dam, -perStorage * (1 - share)],
        [before ?? dam, -perStorage * share],
        ...each(releases[dam], -perRelease),
      ];
      const upper = (constant / top - perStorage * floor) / units[dam];
      rows.push({
        lower: -Infinity,
        upper: upper + ROUNDING,
        entries: entries.filter(([, value]) => Math.abs(value) > 1e-9),
      });
    }
    return before;
  });

  return {
    step,
    befores,
    lower,
    upper,
    rows,
    future,
    releases,
    spills,
    leaks,
    costsAt(price) {
      const costs = Float64Array.from(fixed);
      let offset = 0;
      for (const { first, curve, factor } of runs) {
        const { offset: base, slopes } = curve.at(price);
        offset += discount * base;
        for (let piece = 0; piece < slopes.length; piece++) costs[first + piece] = factor * slopes[piece];
      }
      for (const [at, factor] of sold) costs[at] = factor * price;
      // Past its last piece a curve goes on at that piece's slope, and earns nothing more.
      for (const last of overflows) costs[last] = Math.min(0, costs[last - 1]);
      return { costs, offset };
    },
  };
}
