// What the programmes can hold of a problem, and how closely.

import {
  type Constraint,
  capacityOf,
  type Dam,
  type Fault,
  floorOf,
  HeadraceError,
  idleStep,
  type Problem,
} from "@headrace/core";
import { startShare } from "./head";
import { surveyOf } from "./survey";
import { fieldsRead, gainsOf } from "./terms";

/** Whether a constraint only compares each instant's storage with fixed levels, and says by how much it misses. */
function isLevel(dam: Dam, { automaton, instants }: Constraint): boolean {
  const { initial, levels, miss } = automaton;
  if (!levels || !miss || fieldsRead(dam, (step) => automaton.next(initial, step)).some((field) => field !== "storage"))
    return false;
  const storages = [0, 0.25, 0.5, 0.75, 1].map((share) => floorOf(dam) + share * (capacityOf(dam) - floorOf(dam)));
  const steps = instants.flatMap((instant) => storages.map((storage) => idleStep(instant, storage)));
  return steps.every(
    (step) =>
      automaton.miss?.(initial, step) !== 0 ||
      JSON.stringify(automaton.next(initial, step)) === JSON.stringify(initial),
  );
}

/** What no programme can state. Each message follows "It". */
function obstacleOf({ dams, constraints }: Problem): Fault | undefined {
  for (const [index, dam] of dams.entries()) {
    const read = fieldsRead(dam, (step) => dam.production(step.release, step)).find((field) => field !== "release");
    if (read && startShare(dam) === undefined)
      return {
        path: ["dams", index, "production"],
        message: `cannot take the production of "${dam.name}", which reads \`${read}\` and states no \`head\` in its shape.`,
      };
    const odd = gainsOf(dam).findIndex(({ of }) => !of);
    if (odd >= 0)
      return {
        path: ["dams", index, "gains", odd],
        message: `cannot take a gain of "${dam.name}" that reads more than one of release, storage and spill.`,
      };
  }
  const index = constraints.findIndex((constraint) => !isLevel(dams[constraint.dam], constraint));
  return index < 0
    ? undefined
    : {
        path: ["constraints", index],
        message: `cannot take the constraint "${constraints[index].name}", which is more than fixed levels of storage.`,
      };
}

/** The first dam with a plugin that states no shape. Its pieces then come from samples, and prove no bound. */
export const unshaped = ({ dams }: Problem): Dam | undefined =>
  dams.find(
    (dam) =>
      !dam.shapes?.production ||
      !dam.shapes.finalValue ||
      (dam.evaporation && !dam.shapes.evaporation) ||
      gainsOf(dam).some(({ breaks }) => !breaks),
  );

/** Whether a lake is likely to gain by spilling before it is full: to hold a level, or to feed larger turbines below it. */
export function wouldSpillEarly({ dams, constraints }: Problem, index: number): boolean {
  const dam = dams[index];
  const turbines = Math.min(...dam.release.max.filter((most) => most > 0), Math.max(...dam.release.max));
  if (capacityOf(dam) === floorOf(dam)) return false;
  for (let below = dam.downstream; below !== undefined; below = dams[below].downstream)
    if (dams[below].release.max.some((most) => most > turbines)) return true;
  return constraints.some((constraint) => constraint.dam === index);
}

/** What the programme of the bound would gain by breaking, in words. A stricter programme may then steer better. */
export function loopholeOf(problem: Problem): string | undefined {
  const { worths } = surveyOf(problem);
  const free = problem.dams.find(
    (dam, index) => dam.release.min.some((least) => least > 0) && dam.shortageCost < worths[index],
  );
  if (free) return `part of the minimum release of "${free.name}", whose shortageCost is less than its water can earn`;
  const rising = problem.dams.find((dam) => dam.storage.min.some((least) => least > floorOf(dam)));
  return rising && `part of the seasonal storage.min of "${rising.name}"`;
}

/** When `choosing`, the reason is one for which another solver may be taken. */
export function checkScope(problem: Problem, choosing = false): void {
  const obstacle = obstacleOf(problem);
  const reason = obstacle?.message;
  if (!reason) return;
  if (choosing) throw new HeadraceError("too-large", `It ${reason}`);
  throw new HeadraceError("invalid", [
    { ...obstacle, message: `The "sddp" solver ${reason} Set \`solver.use\` to exact or dadp.` },
  ]);
}
