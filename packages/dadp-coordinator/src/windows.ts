// One value table a dam misses how neighbours depend on each other. So each dam is solved exactly together with the
// dams just below it, at the final prices on the edges, and what two such windows share is subtracted once:
// V12 + V23 - V2. On a tree the same rule holds for every branch.
import type { Checkpoint, EngineOptions } from "@headrace/core";
import { createCascade, type Offer, type ValleyModel } from "@headrace/core/tables";
import type { Scenes } from "./scenes";

export type Window = { members: number[]; weight: number };

/** A window with its tables, by instant and state of the information. */
export type SolvedWindow = Window & { values: Float64Array[][] };

/** A dam, then every dam below it. */
export function courseOf({ problem }: Pick<ValleyModel, "problem">, dam: number): number[] {
  const course = [dam];
  for (let next = problem.dams[dam].downstream; next !== undefined; next = problem.dams[next].downstream)
    course.push(next);
  return course;
}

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

export interface WindowTerms extends Pick<EngineOptions, "kernel" | "limits"> {
  multipliers: readonly number[];
  offer(step: number, signal: number, dam: number): Offer;
  checkpoint: Checkpoint;
}

export const WINDOW_CURE = "lower `solver.window`";

export async function solveWindow(
  model: ValleyModel,
  { frames }: Scenes,
  window: Window,
  terms: WindowTerms,
): Promise<SolvedWindow> {
  const { multipliers, offer, checkpoint, kernel, limits } = terms;
  const { members, weight } = window;
  const task = `window of ${members.map((dam) => model.problem.dams[dam].name).join(", ")}`;
  const cascade = createCascade(model, { members, frames, kernel, limits, cure: WINDOW_CURE });
  const { values } = await cascade.sweep({ gain: 1, multipliers, offer }, (fraction) => checkpoint(task, fraction));
  return { members, weight, values: values.map((tables) => tables.map((table) => table.slice())) };
}
