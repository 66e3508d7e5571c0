// One value table a dam misses how neighbours depend on each other. So each dam is solved exactly together with the
// dams just below it, at the final prices on the edges, and what two such windows share is subtracted once:
// V12 + V23 - V2. On a tree the same rule holds for every branch.
import type { Checkpoint, EngineOptions } from "@headrace/core";
import { createCascade, type Offer, type ValleyModel } from "@headrace/core/tables";
import { courseOf } from "./model";
import type { Scenes } from "./scenes";
import type { Steering } from "./steering";
import { offerOf, type Prices } from "./subproblem";

export type Window = { members: number[]; weight: number };

/** A window with its tables, by instant and state of the information. */
export type SolvedWindow = Window & { values: Float64Array[][] };

export function windowsOf(model: Pick<ValleyModel, "problem" | "order">, size: number): Window[] {
  const windows = new Map<string, Window>();
  const add = (members: number[], weight: number): void => {
    if (members.length > 0)
      windows.set(members.join(), { members, weight: weight + (windows.get(members.join())?.weight ?? 0) });
  };
  const courses = model.order.map((dam) => courseOf(model, dam));
  for (const course of courses) {
    const river = courses.filter((other) => other.at(-1) === course.at(-1)).map(([dam]) => dam);
    if (river.length > size) {
      add(course.slice(0, size), 1);
      add(course.slice(1, size), -1);
    } else if (course.length === 1) add(river, 1);
  }
  return [...windows.values()].filter(({ weight }) => weight !== 0);
}

export type WindowSettings = Pick<EngineOptions, "kernel" | "limits">;

/** A window, and all that it is solved for. */
export type WindowTerms = Window & Steering & { prices: Prices };

/** The most dams in a window. */
export const WIDEST = 3;

export const WINDOW_CURE = "lower `solver.window`";

/** Water from outside costs a wary constraint's whole multiplier more, until its verdict falls. */
function offerFor(
  model: ValleyModel,
  { members, prices, multipliers, wary }: WindowTerms,
): (step: number, signal: number, dam: number) => Offer {
  return (step, signal, dam) => {
    const offer = offerOf(model, prices, step, signal, dam);
    for (const [index, { instants, dam: watched }] of model.problem.constraints.entries()) {
      const bars = wary[index] && step < Math.max(...instants) && members.includes(watched);
      if (bars && !members.includes(dam) && courseOf(model, dam).includes(watched)) offer.price += multipliers[index];
    }
    return offer;
  };
}

export function windowSolver(
  model: ValleyModel,
  { frames }: Scenes,
  { kernel, limits }: WindowSettings,
  checkpoint: Checkpoint,
): (terms: WindowTerms) => Promise<SolvedWindow> {
  return async (terms) => {
    const { members, weight, multipliers } = terms;
    const task = `window of ${members.map((dam) => model.problem.dams[dam].name).join(", ")}`;
    const cascade = createCascade(model, {
      members,
      frames,
      mixes: model.problem.regimes !== undefined,
      kernel,
      limits,
      cure: WINDOW_CURE,
    });
    const { values } = await cascade.sweep({ gain: 1, multipliers, offer: offerFor(model, terms) }, (fraction) =>
      checkpoint(task, fraction),
    );
    return { members, weight, values: values.map((tables) => tables.map((table) => table.slice())) };
  };
}
