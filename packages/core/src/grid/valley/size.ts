import type { Problem } from "../../contracts/problem";
import { regimeCount } from "../../model/uncertainty";
import { FIELD } from "../../step/lazy-step";
import { formatNumber } from "../../wording";
import { MOST_STATES } from "../automata/tabulate";
import { plantDetail } from "../detail";
import { tableLattice } from "../lattice";
import type { Size } from "../limits";
import { rowsVary } from "./block-rows";
import { framesOf, type PlannedFrame, planFrame } from "./frames";
import { openingsOf } from "./gates";
import { outlineValley } from "./model";
import { type Member, product } from "./plan";
import { minimumRest, type Reach } from "./reach";
import { ruleSize } from "./rule-size";
import { radicesOf } from "./targets";

/** Carrying one constraint's probability through a stage costs about this many maximisations. */
const CARRY_COST = 2.5;

/** Under `decide: target`: what an entry of a table, an outcome of a state and setting up a frame each cost, in operations. */
const AIMED_COST = { entry: 8, tap: 2, frame: 1e5 };

/** Ranking an outcome for a risk measure costs about this many means. */
const RISK_COST = 8;

const TARGET_CURE =
  "remove `decide: target`, under which every combination of the dams' releases is weighed. Without it, the `sddp` solver takes a valley of any size";

/** It is asked when a solver is chosen, and again before it starts. */
const known = new WeakMap<Problem, Size>();

/** What to change, besides the grid, in a problem that is too large to solve whole. */
export function cureFor(problem: Problem): string | undefined {
  const { dams, risk, endless } = problem;
  if (dams.some((_, dam) => plantDetail(problem, dam, 0) & FIELD.before))
    return "have production and gains read the storage at the end of a step, not at its start";
  if (problem.target) return TARGET_CURE;
  return risk || endless ? undefined : "set `solver.use` to dadp";
}

export function describeStates(nodes: readonly number[]): string {
  return nodes.length > 5
    ? `${product(nodes).toExponential(1)} combinations of storages`
    : `${nodes.join(" x ")} storage levels`;
}

export function operationsOf(frames: readonly (readonly PlannedFrame[])[], carried: number): number {
  return (1 + CARRY_COST * carried) * frames.flat().reduce((sum, { plan }) => sum + plan.operations, 0);
}

/** What weighing every joint target takes, and the bytes of the best ones. `entries` are by instant. */
export function aimedSize(
  problem: Problem,
  frames: readonly (readonly PlannedFrame[])[],
  entries: readonly number[],
  reachesAt: (step: number) => readonly Reach[],
): Size {
  const { constraints, risk } = problem;
  const layers = 1 + CARRY_COST * (risk ? 1 : constraints.length);
  let [bytes, operations, most] = [0, 0, 0];
  for (const [step, list] of frames.entries()) {
    const targets = product(radicesOf(reachesAt(step)));
    for (const { plan, taps } of list) {
      const means = taps.length * entries[step] * (risk ? RISK_COST : 1);
      const tables = AIMED_COST.entry * (plan.operations + entries[step]);
      operations += targets * (AIMED_COST.frame + layers * (tables + AIMED_COST.tap * means));
    }
    bytes += 8 * entries[step] * new Set(list.map(({ signal }) => signal)).size;
    most = Math.max(most, targets);
  }
  return {
    bytes,
    operations,
    cause: `, each with ${most < 1e7 ? formatNumber(most) : most.toExponential(1)} combinations of targets`,
  };
}

/** What solving a whole valley takes, worked out without building anything. Most rules count as one standing. */
export function valleySize(problem: Problem): Size {
  const size = known.get(problem) ?? sizeOf(problem);
  known.set(problem, size);
  return size;
}

function sizeOf(problem: Problem): Size {
  const { dams, grid, outcomes, constraints } = problem;
  const { order, reaches, slots, size } = outlineValley(problem);
  const nodes = order.map((dam) => tableLattice(problem, dams[dam]).size);
  const states = product(nodes);
  const rules = ruleSize(problem);
  const words = { cause: describeStates(nodes) + rules.cause, cure: cureFor(problem) };
  if (states > 1e10)
    return { bytes: 8 * states * problem.steps, operations: states * problem.steps * dams.length, ...words };
  const frames = outcomes.map((_, step) => {
    const members = order.map((dam, index): Member => {
      const { downstream, arrivalCost } = dams[dam];
      const below = downstream === undefined ? undefined : order.indexOf(downstream);
      return {
        ...reaches[dam][step],
        dam,
        below,
        nodes: nodes[index],
        slots: slots[dam][step].each * rules.own(dam, step),
        inflows: slots[dam][step].inflows,
        cells: nodes[index] * rules.own(dam, step + 1) * (minimumRest(dams[dam].release.min[step], grid) > 0 ? 2 : 1),
        arrivalCost,
        varies: rowsVary(problem, dams[dam], step),
        openings: openingsOf(reaches[dam][step], nodes[index]).amounts,
        aimed: problem.target === true,
      };
    });
    const planned = framesOf(problem, step).flatMap((frame) => planFrame(frame, members, grid));
    return Array.from({ length: Math.min(MOST_STATES, rules.joint(step)) }, () => planned).flat();
  });
  const largest = frames.flat().reduce((most, { plan }) => Math.max(most, plan.largest), 0);
  const standings = outcomes.reduce(
    (sum, _, step) => sum + rules.joint(step) * product(order.map((dam) => rules.own(dam, step))),
    1,
  );
  const bytes =
    size.bytes +
    8 *
      (states * regimeCount(problem) * standings +
        2 * largest * (constraints.length > 0 ? 3 + 1.5 * constraints.length : 1));
  if (!problem.target) return { bytes, operations: operationsOf(frames, constraints.length), ...words };
  const aimed = aimedSize(
    problem,
    frames,
    frames.map(() => states),
    (step) => reaches.map((own) => own[step]),
  );
  return { ...aimed, bytes: bytes + aimed.bytes, cause: words.cause + aimed.cause, cure: words.cure };
}
