// The columns of a step: what leaves each dam by its turbines, its gates, its spillway and its links.

import { isReversible, isRunOfRiver, type Route } from "@headrace/core";
import { openEnded, straight, type Term } from "../curve";
import type { Sum } from "../lp/form";
import { wouldSpillEarly } from "../scope";
import { surveyOf } from "../survey";
import { gainTerms, linear, squared } from "../terms";
import { baseEnergy } from "./head";
import { addProducer, type Energy } from "./sales";
import { type Sheet, times, total } from "./sheet";

/** Strict cuts count less on a spill that the lake may not be able to make: it costs this share of the water's most worth. */
const OVERFLOW_TAX = 0.05;

/** Columns by dam or link, and then by block. A lake's spillway has one for the whole step, and shut gates have none. */
export interface Columns {
  releases: number[][];
  gates: number[][];
  spills: number[][];
  links: number[][];
}

/** In each block it takes at most that block's share of `most`. `others` are gains of its total. */
function addPlant(sheet: Sheet, dam: number, most: number, energy: Energy, others: readonly Term[]): number[] {
  const { problem, step, shares, add, curve } = sheet;
  const upTo = (limit: number) => ({ from: 0, to: Math.min(limit, surveyOf(problem).outflows[step][dam]) });
  // Each column of a decision has a slight cost of its own, so that ties do not fall by the order of the questions.
  const slight = (): Term[] =>
    sheet.decides ? [linear((-sheet.tie(dam) / 50) * (1 + ((sheet.form.rows.length * Math.SQRT2) % 1)))] : [];
  if (shares.length === 1) return [addProducer(sheet, dam, 0, energy, upTo(most), [...others, ...slight()])];
  const columns = shares.map((share, block) => addProducer(sheet, dam, block, energy, upTo(share * most), slight()));
  if (others.length > 0) add(dam, curve(others, upTo(most)), total(columns));
  return columns;
}

function addRelease(sheet: Sheet, dam: number): number[] {
  const { problem, step, steering } = sheet;
  const given = problem.dams[dam];
  const energy = baseEnergy(given, step, steering.usual?.[step][dam]);
  return addPlant(sheet, dam, given.release.max[step], energy, [
    ...squared(given.wearCost),
    ...gainTerms(given, step, "release"),
  ]);
}

/** A plant with no live storage spills all that it does not use, so it needs no gates. */
function addGates({ problem, step, shares, add, tie }: Sheet, dam: number): number[] {
  const most = problem.dams[dam].gates?.[step] ?? 0;
  if (most === 0 || isRunOfRiver(problem.dams[dam])) return [];
  return shares.map((share, block) => add(dam, straight(0, share * most, -tie(dam) / (2 + block))));
}

/** A storage or an inflow beyond those of the study must still have somewhere to go, so the spill has no limit. */
function addSpill(sheet: Sheet, dam: number, gates: readonly number[]): number[] {
  const { problem, step, steering, decides, shares, add, curve, tie, deterrent } = sheet;
  const cost =
    steering.strict && !decides && wouldSpillEarly(problem, dam, step) ? OVERFLOW_TAX * deterrent(dam) : tie(dam);
  const terms = gainTerms(problem.dams[dam], step, "spill");
  const gains = curve(terms, { from: 0, to: terms.length > 0 ? surveyOf(problem).outflows[step][dam] : 0 });
  const count = isRunOfRiver(problem.dams[dam]) ? shares.length : 1;
  if (count === 1 && gates.length === 0) return [add(dam, openEnded(gains, cost))];
  const columns = Array.from({ length: count }, () => add(dam, straight(0, Infinity, -cost)));
  if (terms.length > 0) add(dam, openEnded(gains), total([...columns, ...gates]));
  return columns;
}

function addLinks(sheet: Sheet, releases: Columns["releases"]): number[][] {
  const { problem, step, steering, decides, shares, add, deterrent } = sheet;
  const { dams, links = [] } = problem;
  return links.map((link) => {
    const [least, most, { from, value }] = [link.min[step], link.max[step], link];
    // A demand that has no cost is still met whenever it can be.
    const rate = link.shortageCost || (decides || steering.strict ? deterrent(from) : 0);
    const others: Term[] = [
      ...(value === 0 ? [] : [linear(value)]),
      ...(least > 0 ? [{ at: (flow: number) => -rate * Math.max(0, least - flow), breaks: [least] }] : []),
    ];
    const columns = addPlant(sheet, from, most, { ...linear(link.production), priced: true, ofLink: true }, others);
    const upper = link.to ?? from;
    const turbines = dams[upper].release.max[step];
    if (isReversible(dams, link) && turbines > 0 && most > 0)
      for (const [block, share] of shares.entries())
        add(upper, straight(-Infinity, share * turbines), [
          [releases[upper][block], 1],
          [columns[block], turbines / most],
        ]);
    return columns;
  });
}

export function addColumns(sheet: Sheet): Columns {
  const dams = [...sheet.problem.dams.keys()];
  const releases = dams.map((dam) => addRelease(sheet, dam));
  const gates = dams.map((dam) => addGates(sheet, dam));
  return {
    releases,
    gates,
    spills: dams.map((dam) => addSpill(sheet, dam, gates[dam])),
    links: addLinks(sheet, releases),
  };
}

/** What goes along a route in one block, or in the whole step. */
export function flowAlong({ shares }: Sheet, columns: Columns, { carries, index }: Route, block?: number): Sum {
  const parts = carries === "spill" ? [columns.gates[index], columns.spills[index]] : [columns[`${carries}s`][index]];
  return parts.flatMap((part) => {
    if (block === undefined) return total(part);
    return part.length === shares.length ? total([part[block]]) : times(shares[block], total(part));
  });
}
