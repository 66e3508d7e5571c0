// One step as a linear programme. For each dam, with `supply` the water that it has of its own:
//
//   storage = supply + arrivals - release - spill - leak
//
// and the objective is the step's gain plus `future`, which the cuts bound. It relaxes the true step, so its value is an
// upper bound: a lake may spill before it is full, and may miss a minimum by as much as the water might have been short.

import { floorOf, networkOf, type Problem } from "@headrace/core";
import { curveOf, fine, openEnded, type Range, straight, type Term } from "./curve";
import { addHead, baseEnergy } from "./head";
import { type Curve, Form, type Sum } from "./lp/form";
import { once } from "./once";
import type { Plan } from "./plan";
import { wouldSpillEarly } from "./scope";
import type { Sheet } from "./sheet";
import { excuseShift, leakOf, overflowShift, type Shift, supplyShift } from "./sides";
import { surveyOf } from "./survey";
import { chargeTerm, finalTerm, gainTerms, squared } from "./terms";

/** What is kept back against the rules costs this many times the most that it could earn. */
const DETERRENT = 1.05;
/** Where water is worth nothing, a policy keeps it: each unit spilt costs this much of the programme's money. */
const SPILL_TIE = 1e-5;
const ROUNDING = 1e-9;
const KEPT_STEERINGS = 6;

/** Numbers are quantities of the form. */
export interface Stage {
  step: number;
  /** It is for a policy: it has the true water, and its value is no bound. */
  decides: boolean;
  form: Form;
  future: number;
  /** By dam. */
  storages: number[];
  releases: number[];
  spills: number[];
  /** Those that a cut weighs: the storages, and then the future. */
  cutQuantities: number[];
  sides: Sheet["sides"];
  /** The base and the slope of each side in turn, in its row's unit. */
  linesAt(inflow: readonly number[]): Float64Array;
}

const deterrentOf = (problem: Problem, dam: number): number => DETERRENT * surveyOf(problem).worths[dam];

function sheetOf(problem: Problem, step: number, { steering, tolerance }: Omit<Plan, "cuts">): Sheet {
  const { units, dearest, money } = surveyOf(problem);
  const discount = problem.discounts?.[step] ?? 1;
  const form = new Form(money / discount);
  const sides: Sheet["sides"] = [];
  const live = step >= (problem.firstStep ?? 0);
  return {
    problem,
    step,
    steering,
    live,
    form,
    sides,
    curve: (terms: readonly Term[], range: Range) =>
      curveOf(live ? terms : [], range, dearest[step], tolerance / discount),
    add(dam: number, curve: Curve, sum?: Sum, shift?: Shift) {
      const row = form.add(units[dam], curve, sum);
      if (shift) sides.push({ ...shift, row });
      return row;
    },
  };
}

function addRelease({ problem, step, steering, add, curve }: Sheet, dam: number): number {
  const given = problem.dams[dam];
  const energy = baseEnergy(given, step, steering.usual?.[step][dam]);
  const to = Math.min(given.release.max[step], surveyOf(problem).outflows[step][dam]);
  return add(dam, curve([energy, ...squared(given.wearCost), ...gainTerms(given, step, "release")], { from: 0, to }));
}

/** A storage or an inflow beyond those of the study must still have somewhere to go, so the spill has no limit. */
function addSpill({ problem, step, form, add, curve }: Sheet, dam: number, decides: boolean): number {
  const { outflows, units } = surveyOf(problem);
  const terms = gainTerms(problem.dams[dam], step, "spill");
  const pieces = curve(terms, { from: 0, to: terms.length > 0 ? outflows[step][dam] : 0 });
  return add(dam, openEnded(pieces, decides ? (SPILL_TIE * form.money) / units[dam] : 0));
}

function addArrivalCost(
  { problem, step, add, curve }: Sheet,
  dam: number,
  above: readonly number[],
  arrivals: Sum,
): void {
  const { dams } = problem;
  if (dams[dam].arrivalCost === 0 || above.length === 0) return;
  const [to, usual] = [surveyOf(problem).outflows[step], dams.map(({ release }) => release.max[step])].map((volumes) =>
    above.reduce((sum, other) => sum + volumes[other], 0),
  );
  add(dam, openEnded(curve(squared(dams[dam].arrivalCost), { from: 0, to, usual: Math.min(to, usual) })), arrivals);
}

function addStorage(
  { problem, step, steering: { charges, strict }, add, curve }: Sheet,
  dam: number,
  flows: Sum,
): number {
  const { dams, constraints, steps, discounts, endless } = problem;
  const given = dams[dam];
  const terms = [
    ...gainTerms(given, step, "storage"),
    ...(step === steps - 1 && !endless ? [finalTerm(given, (discounts?.[steps] ?? 1) / (discounts?.[step] ?? 1))] : []),
    ...constraints.flatMap((constraint, index) =>
      constraint.dam === dam && charges[index] > 0 && constraint.instants.includes(step + 1)
        ? [chargeTerm(given, constraint, step + 1, charges[index])]
        : [],
    ),
  ];
  const leak = leakOf(problem, dam, step);
  // A strict programme buys back what its losses take from under the floor, at more than the water can earn.
  const losses: Sum =
    leak === 0
      ? []
      : strict
        ? [[add(dam, straight(0, Infinity, -deterrentOf(problem, dam))), 1]]
        : [[add(dam, straight(0, leak)), -1]];
  const sum = [...flows, ...losses];
  return add(
    dam,
    curve(terms, { from: floorOf(given), to: given.storage.max[step] }),
    sum,
    supplyShift(problem, dam, step, strict),
  );
}

/** A shortage has its own cost. Keeping back what was there, or releasing under a seasonal minimum, is deterred. */
function addMinimums({ problem, step, steering, add }: Sheet, dam: number, outflow: Sum, storage: number): void {
  const given = problem.dams[dam];
  const deterrent = deterrentOf(problem, dam);
  const [least, lowest] = [given.release.min[step], given.storage.min[step]];
  const excuse = (needed: number): Shift | undefined =>
    steering.strict ? undefined : excuseShift(problem, dam, step, needed);
  if (least > 0 && given.shortageCost > 0) add(dam, fine(least, given.shortageCost), outflow);
  if (least > 0 && given.shortageCost < deterrent)
    add(dam, fine(least, deterrent - given.shortageCost), outflow, excuse(lowest + least));
  if (lowest > floorOf(given)) add(dam, fine(lowest, deterrent), [[storage, 1]], excuse(lowest));
}

/** No more can spill than arrives and does not fit, and what the turbines cannot take of a minimum release. */
function addSpillLimit({ problem, step, add }: Sheet, dam: number, spill: number, arrivals: Sum): void {
  const { release } = problem.dams[dam];
  const least = Math.min(0, release.max[step] - release.min[step]) - ROUNDING * surveyOf(problem).units[dam];
  add(dam, straight(least, Infinity), [...arrivals, [spill, -1]], overflowShift(problem, dam, step));
}

function addFuture({ problem, step, form }: Sheet): number {
  const { steps, endless, discounts } = problem;
  const { units, worths } = surveyOf(problem);
  const unit = units.reduce((most, each, dam) => Math.max(most, each * worths[dam]), 0);
  if (step === steps - 1 && !endless) return form.add(unit, straight(0, 0));
  // Cuts are in the money of instant 0, of this year or of the next.
  const factor = (step === steps - 1 ? (discounts?.[steps] ?? 1) : 1) / (discounts?.[step] ?? 1);
  return form.add(unit, straight(-Infinity, Infinity, factor));
}

function build(sheet: Sheet, decides: boolean): Stage {
  const { problem, step, form, sides } = sheet;
  const { above } = networkOf(problem.dams);
  const dams = [...problem.dams.keys()];
  const releases = dams.map((dam) => addRelease(sheet, dam));
  const spills = dams.map((dam) => addSpill(sheet, dam, decides));
  const outflow = (dam: number, sign = 1): Sum => [
    [releases[dam], sign],
    [spills[dam], sign],
  ];
  const storages = dams.map((dam) => {
    const arrivals = above[dam].flatMap((other) => outflow(other));
    addArrivalCost(sheet, dam, above[dam], arrivals);
    const storage = addStorage(sheet, dam, [...arrivals, ...outflow(dam, -1)]);
    addMinimums(sheet, dam, outflow(dam), storage);
    if (!decides && wouldSpillEarly(problem, dam)) addSpillLimit(sheet, dam, spills[dam], arrivals);
    addHead(sheet, dam, releases[dam], storage);
    return storage;
  });
  const linesAt = once((inflow: readonly number[]) =>
    Float64Array.from(
      sides.flatMap(({ row, dam, line }) => {
        const { base, slope } = line(inflow[dam]);
        return [base / form.units[row], slope / form.units[row]];
      }),
    ),
  );
  const future = addFuture(sheet);
  return {
    step,
    decides,
    form,
    future,
    cutQuantities: [...storages, future],
    storages,
    releases,
    spills,
    sides,
    linesAt,
  };
}

const built = once((_: Problem) => new Map<string, Stage[]>());

/** Makes each step's stage when it is first asked for. Those of the last few steerings are kept. */
export function stagesOf(problem: Problem, { steering, tolerance }: Plan, decides: boolean): (step: number) => Stage {
  const [known, key] = [built(problem), JSON.stringify([steering, tolerance, decides])];
  const stages = known.get(key) ?? [];
  known.delete(key);
  known.set(key, stages);
  if (known.size > KEPT_STEERINGS) known.delete(known.keys().next().value as string);
  return (step) => {
    stages[step] ??= build(sheetOf(problem, step, { steering, tolerance }), decides);
    return stages[step];
  };
}
