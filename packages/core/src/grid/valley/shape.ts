import { type Allocator, type Helpers, piecesFor, workspaceBytes } from "@headrace/kernels";
import type { Crew } from "../../contracts/crew";
import { regimeCount } from "../../model/uncertainty";
import { checkSize, type Limits } from "../limits";
import { helpersFor, usualSweeps } from "../sharing";
import { rowLength } from "./axes";
import { axesAt } from "./factor";
import { type CascadeFrame, planFrame } from "./frames";
import { type CascadeArrays, type CascadeShape, layOut } from "./layout";
import type { ValleyModel } from "./model";
import { type Member, product } from "./plan";
import { inflowsOf } from "./risk";
import { aimedSize, describeStates, operationsOf } from "./size";

export interface CascadeOptions {
  /** Dam indices, in the model's order. */
  members: readonly number[];
  /** By step. */
  frames: readonly (readonly CascadeFrame[])[];
  /** A frame's `from` holds the regime of its own step, and the tables are mixed into those of the regime before. */
  mixes?: boolean;
  /** Also works out each constraint's probability, and the expected gain where the values are not that. */
  carry?: boolean;
  kernel?: "simd" | "plain";
  limits?: Partial<Limits>;
  crew?: Crew;
  /** What to suggest if it is too large. */
  cure?: string;
}

function membersOf({ dams, above, problem }: ValleyModel, set: readonly number[], step: number): Member[] {
  return set.map((dam) => {
    const own = dams[dam].steps[step];
    const { downstream = -1, arrivalCost } = problem.dams[dam];
    const outside = above[dam].filter((other) => !set.includes(other));
    return {
      ...own,
      dam,
      arrivalCost,
      below: set.includes(downstream) ? set.indexOf(downstream) : undefined,
      nodes: dams[dam].lattice.size,
      cells: own.cells.length,
      supply: outside.length > 0 ? outside.reduce((sum, other) => sum + dams[other].steps[step].outflow, 0) : undefined,
    };
  });
}

/** Works out every table of a cascade, and refuses one that is too large. */
export function planCascade(
  model: ValleyModel,
  { members: set, frames: given, carry, cure, limits, crew }: CascadeOptions,
): { shape: CascadeShape; helpers?: Helpers; layout(allocate: Allocator): CascadeArrays } {
  const { problem, joint } = model;
  const regimes = regimeCount(problem);
  const { constraints, risk } = problem;
  const dams = set.map((dam) => model.dams[dam]);
  const sizesAt = (instant: number): number[] => set.map((dam) => axesAt(model, instant)[dam]);
  const frames = given.map((list, step) => {
    const members = membersOf(model, set, step);
    const planned = list.flatMap((frame) => planFrame(frame, members, problem.grid));
    return (joint?.labels[step] ?? [""])
      .flatMap((_, standing) => planned.map((frame) => ({ ...frame, from: standing * regimes + frame.from })))
      .sort((a, b) => a.to - b.to);
  });
  const instants = [...frames.keys(), problem.steps];
  const entries = instants.map((instant) => product(sizesAt(instant)));
  const cellsAt = (step: number): number =>
    dams.every(({ steps }) => steps[step].plain)
      ? 0
      : product(sizesAt(step + 1).map((size, index) => Math.max(size, dams[index].steps[step].cells.length)));
  const statesAt = (instant: number): number =>
    regimes * Math.ceil((frames[instant]?.reduce((most, { from }) => Math.max(most, from + 1), 0) ?? 1) / regimes);
  const carried = carry && (constraints.length > 0 || risk) ? constraints.length + 1 : 0;
  const ranked = constraints.some(({ hard }) => hard);
  const aimed = problem.target
    ? aimedSize(problem, frames, entries, (step) => dams.map(({ steps }) => steps[step]))
    : undefined;
  const operations = aimed?.operations ?? operationsOf(frames, Math.max(0, carried - 1) + Number(ranked));
  // The tables of one target are too small to share among threads.
  const helpers = aimed ? undefined : helpersFor(crew, operations * usualSweeps(problem));
  const shape: CascadeShape = {
    frames,
    entries,
    states: instants.map(statesAt),
    cells: Math.max(...frames.map((_, step) => cellsAt(step))),
    gathered: Math.max(
      ...frames.map((_, step) =>
        joint?.active[step] ? product(dams.map(({ steps }) => steps[step].cells.length)) : 0,
      ),
    ),
    ranked,
    rows: Math.max(...frames.map((_, step) => entries[step] / rowLength(dams, step))),
    carried,
    aimed: aimed !== undefined,
    pieces: piecesFor(helpers),
    prospects: risk ? Math.max(...frames.map((list) => list.flatMap(inflowsOf).length)) : 0,
  };
  const layout = (allocate: Allocator): CascadeArrays => layOut(shape, allocate);

  const cause = describeStates(dams.map(({ lattice }) => lattice.size)) + (aimed?.cause ?? "");
  checkSize(problem, { bytes: workspaceBytes(layout) + (aimed?.bytes ?? 0), operations, cause, cure }, limits);
  return { shape, helpers, layout };
}
