// What the programmes can hold of a problem, and how closely.

import {
  type Constraint,
  capacityOf,
  type Dam,
  type Fault,
  floorOf,
  HeadraceError,
  idleStep,
  isRunOfRiver,
  type Problem,
} from "@headrace/core";
import { damsOf, rulesOf } from "./rules";
import { startShare } from "./stage/head";
import { surveyOf } from "./survey";
import { fieldsRead, gainsOf } from "./terms";

/** Whether a constraint only compares each instant's storage with fixed levels, and says by how much it misses. */
function isLevel(dam: Dam, { automaton, instants, dams, hard, cost }: Constraint): boolean {
  if (dams || hard || cost !== undefined) return false;
  const [{ initial, levels, miss }, last] = [automaton, instants[instants.length - 1]];
  if (
    !levels ||
    !miss ||
    fieldsRead(dam, (step) => step.instant > last || automaton.next(initial, step)).some((field) => field !== "storage")
  )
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
function obstacleOf(problem: Problem): Fault | undefined {
  const { dams, constraints } = problem;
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
  const drying = rulesOf(problem).find(
    ({ constraint, steps }) =>
      damsOf(constraint).some((dam) => dams[dam].evaporation) &&
      steps.some(({ checks, sets }) =>
        [...checks, ...sets].some(({ fields }) => fields.some(([field]) => field === "evaporation")),
      ),
  );
  if (drying)
    return {
      path: ["constraints", drying.index],
      message: `cannot take the constraint "${drying.constraint.name}", which weighs the evaporation.`,
    };
  const index = constraints.findIndex((constraint) => !constraint.linear && !isLevel(dams[constraint.dam], constraint));
  return index < 0
    ? undefined
    : {
        path: ["constraints", index],
        message: `cannot take the constraint "${constraints[index].name}", whose plugin states no linear limits.`,
      };
}

/** In words, the first plugin that states no shape. Its pieces then come from samples, and prove no bound. */
export function unshaped({ dams, market }: Problem): string | undefined {
  const dam = dams.find(
    (dam) =>
      !dam.shapes?.production ||
      !dam.shapes.finalValue ||
      (dam.evaporation && !dam.shapes.evaporation) ||
      gainsOf(dam).some(({ breaks }) => !breaks),
  );
  if (dam) return `a plugin of "${dam.name}"`;
  return market && !market.breaks ? `the "${market.name}" market` : undefined;
}

/**
 * Whether a lake is likely to gain by spilling more than its gates allow before it is full: to hold a level, to feed larger
 * turbines below it, or to send water another way.
 */
export function wouldSpillEarly(problem: Problem, index: number, step: number): boolean {
  const { dams, constraints, links = [] } = problem;
  const dam = dams[index];
  if (isRunOfRiver(dam) || (dam.gates?.[step] ?? 0) >= surveyOf(problem).outflows[step][index]) return false;
  if (dam.gates || dam.overflow !== undefined) return true;
  for (let below = dam.downstream; below !== undefined; below = dams[below].downstream)
    if (
      dams[below].release.max.some((most) => most > dam.release.max[step]) ||
      links.some(({ from }) => from === below)
    )
      return true;
  return constraints.some((constraint) => damsOf(constraint).includes(index));
}

/** What the programme of the bound would gain by breaking, in words. A stricter programme may then steer better. */
export function loopholeOf(problem: Problem): string | undefined {
  const { worths } = surveyOf(problem);
  const free = problem.dams.find(
    (dam, index) => dam.release.min.some((least) => least > 0) && dam.shortageCost < worths[index],
  );
  if (free) return `part of the minimum release of "${free.name}", whose shortageCost is less than its water can earn`;
  const rule = problem.constraints.find(({ hard, cost, linear }) => hard || (cost && linear?.tolerated));
  if (rule) return `the rule "${rule.name}"`;
  const costless = problem.links?.find(({ min, shortageCost }) => shortageCost === 0 && min.some((least) => least > 0));
  if (costless) return `the demand of "${costless.name}", which has no shortageCost`;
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
