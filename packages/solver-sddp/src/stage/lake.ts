// The rows of one dam. With `supply` the water that it has of its own:
//
//   storage = supply + arrivals - release - spill - links - leak
//
// They relax the true step: a lake may spill before it is full, and may miss a minimum by as much as the water might have
// been short.

import { floorOf, isRunOfRiver, lagsOf, type Route } from "@headrace/core";
import { fine, openEnded, straight } from "../curve";
import type { Sum } from "../lp/form";
import { wouldSpillEarly } from "../scope";
import { plumbingOf, surveyOf } from "../survey";
import { chargeTerm, finalTerm, gainTerms, squared } from "../terms";
import { type Columns, flowAlong } from "./flows";
import { addHead } from "./head";
import type { Fields } from "./limits";
import { type Sheet, times, total } from "./sheet";
import { excuseShift, inflowShift, leakOf, overflowShift, partOf, type Shift, slotShift, supplyShift } from "./sides";

const ROUNDING = 1e-9;

/** A dam as its rows see it. */
interface Lake {
  dam: number;
  entering: readonly Route[];
  /** What is sent to it in this step and takes so many steps, in one block or in all. */
  sent(lag: number, block?: number): Sum;
  leaving(block?: number): Sum;
  /** The places in the state of the water that is under way to it, by its wait. */
  slots: readonly number[];
  /** The first of them. */
  due?: Shift;
}

function lakeOf(sheet: Sheet, columns: Columns, dam: number): Lake {
  const { problem, step } = sheet;
  const routes = plumbingOf(problem);
  const [entering, leaving] = [
    routes.all.filter(({ to }) => to === dam),
    routes.all.filter(({ from }) => from === dam),
  ];
  const slots = routes.slots.flatMap((slot, index) => (slot.dam === dam ? [problem.dams.length + index] : []));
  const shareOf = (route: Route, lag: number): number =>
    lagsOf(route, step).find(({ steps }) => steps === lag)?.share ?? 0;
  return {
    dam,
    entering,
    sent: (lag, block) =>
      entering.flatMap((route) => times(shareOf(route, lag), flowAlong(sheet, columns, route, block))),
    leaving: (block) => leaving.flatMap((route) => flowAlong(sheet, columns, route, block)),
    slots,
    due: slots.length > 0 ? slotShift(dam, slots[0]) : undefined,
  };
}

function addArrivalCost({ problem, step, add, curve }: Sheet, { dam, entering, sent, due }: Lake): void {
  const { dams } = problem;
  if (dams[dam].arrivalCost === 0 || entering.length === 0) return;
  const to = surveyOf(problem).arrivals[step][dam];
  const limits = entering.map(({ carries, index }) =>
    carries === "release"
      ? dams[index].release.max[step]
      : carries === "link"
        ? (problem.links?.[index].max[step] ?? 0)
        : (dams[index].gates?.[step] ?? 0),
  );
  const usual = Math.min(
    to,
    limits.reduce((sum, limit) => sum + limit),
  );
  add(dam, openEnded(curve(squared(dams[dam].arrivalCost), { from: 0, to, usual })), sent(0), due);
}

/** A strict programme buys back what its losses take from under the floor, at more than the water can earn. */
function addLosses({ problem, step, steering, add, deterrent }: Sheet, dam: number): Sum {
  const leak = leakOf(problem, dam, step);
  if (leak === 0) return [];
  return steering.strict
    ? [[add(dam, straight(0, Infinity, -deterrent(dam))), 1]]
    : [[add(dam, straight(0, leak)), -1]];
}

const finalTerms = ({ problem: { dams, steps, endless, discounts }, step }: Sheet, dam: number) =>
  step === steps - 1 && !endless ? [finalTerm(dams[dam], (discounts?.[steps] ?? 1) / (discounts?.[step] ?? 1))] : [];

function addStorage(sheet: Sheet, { dam, sent, leaving, slots, due }: Lake): number {
  const { problem, step, steering, shares, add, curve } = sheet;
  const given = problem.dams[dam];
  const terms = [
    ...gainTerms(given, step, "storage"),
    ...(slots.length > 0 ? [] : finalTerms(sheet, dam)),
    ...problem.constraints.flatMap((constraint, index) =>
      constraint.dam === dam &&
      !constraint.linear &&
      steering.charges[index] > 0 &&
      constraint.instants.includes(step + 1)
        ? [chargeTerm(given, constraint, step + 1, steering.charges[index])]
        : [],
    ),
  ];
  const floor = floorOf(given);
  const [gains, supply] = [
    curve(terms, { from: floor, to: given.storage.max[step] }),
    supplyShift(problem, dam, step, steering.strict),
  ];
  const net = (block?: number): Sum => [...sent(0, block), ...times(-1, leaving(block)), ...addLosses(sheet, dam)];
  if (shares.length === 1 || !isRunOfRiver(given)) return add(dam, gains, net(), supply, due);
  // With no live storage it balances block by block, and its own water comes at a steady rate.
  for (const [block, share] of shares.entries())
    add(dam, straight(share * floor, share * floor), net(block), partOf(supply, share), due && partOf(due, share));
  return add(dam, gains);
}

/** A shortage has its own cost. Keeping back what was there, or releasing under a seasonal minimum, is deterred. */
function addMinimums(sheet: Sheet, dam: number, outflow: Sum, storage: number): void {
  const { problem, step, steering, add } = sheet;
  const [given, deterrent] = [problem.dams[dam], sheet.deterrent(dam)];
  const [least, lowest] = [given.release.min[step], given.storage.min[step]];
  const excuse = (needed: number): Shift | undefined =>
    steering.strict ? undefined : excuseShift(problem, dam, step, needed);
  if (least > 0 && given.shortageCost > 0) add(dam, fine(least, given.shortageCost), outflow);
  if (least > 0 && given.shortageCost < deterrent)
    add(dam, fine(least, deterrent - given.shortageCost), outflow, excuse(lowest + least));
  if (lowest > floorOf(given)) add(dam, fine(lowest, deterrent), [[storage, 1]], excuse(lowest));
}

/** No more can go over the top than arrives and does not fit, and what the turbines cannot take of a minimum release. */
function addSpillLimit({ problem, step, add }: Sheet, { dam, sent, due }: Lake, spills: readonly number[]): void {
  const { release } = problem.dams[dam];
  const least = Math.min(0, release.max[step] - release.min[step]) - ROUNDING * surveyOf(problem).units[dam];
  add(
    dam,
    straight(least, Infinity),
    [...sent(0), ...times(-1, total(spills))],
    overflowShift(problem, dam, step),
    due,
  );
}

/** At the end of the year, the water under way counts in the lake's final value as far as it fits. */
function addUnderWay(sheet: Sheet, { dam, sent, slots }: Lake, storage: number): number[] {
  const { problem, step, add, curve } = sheet;
  const handedOver = step + 1 === problem.firstStep ? problem.underWay : undefined;
  const rows = slots.map((slot, wait) =>
    handedOver
      ? add(dam, straight(handedOver[slot - problem.dams.length], handedOver[slot - problem.dams.length]))
      : add(
          dam,
          straight(-Infinity, Infinity),
          sent(wait + 1),
          wait + 1 < slots.length ? slotShift(dam, slots[wait + 1]) : undefined,
        ),
  );
  const terms = rows.length > 0 ? finalTerms(sheet, dam) : [];
  if (terms.length > 0) {
    const kept = add(dam, curve(terms, { from: floorOf(problem.dams[dam]), to: problem.dams[dam].storage.max[step] }));
    add(dam, straight(0, Infinity), [...total([storage, ...rows]), [kept, -1]]);
  }
  return rows;
}

/** Gives the quantities of its storage, and of the water under way to it, at the end of the step, and its fields for the rules. */
export function addLake(
  sheet: Sheet,
  columns: Columns,
  dam: number,
): { storage: number; underWay: number[]; fields: Fields } {
  const lake = lakeOf(sheet, columns, dam);
  const { releases, gates, spills } = columns;
  addArrivalCost(sheet, lake);
  const storage = addStorage(sheet, lake);
  addMinimums(sheet, dam, total([...releases[dam], ...gates[dam], ...spills[dam]]), storage);
  if (!sheet.decides && wouldSpillEarly(sheet.problem, dam, sheet.step)) addSpillLimit(sheet, lake, spills[dam]);
  for (const [block, release] of releases[dam].entries()) addHead(sheet, dam, block, release, storage);
  const fields: Fields = (field) =>
    ({
      before: { sum: [], shift: slotShift(dam, dam) },
      inflow: { sum: [], shift: inflowShift(dam) },
      arrivals: { sum: lake.sent(0), shift: lake.due },
      // A rule that weighs the evaporation of a lake that has any is refused.
      evaporation: { sum: [] },
      release: { sum: total(releases[dam]) },
      spill: { sum: total([...gates[dam], ...spills[dam]]) },
      storage: { sum: total([storage]) },
      energy: { sum: sheet.energies[dam] },
    })[field];
  return { storage, underWay: addUnderWay(sheet, lake, storage), fields };
}
