// The most that a year could have earned, had its inflows and prices been known at its start. Where no solver proves its
// plan the best, the better of that plan and the policy's own is improved by discrete differential dynamic programming.
// Corridors span the lakes at first, and then narrow far below the study's grid, so the result is never under the policy's
// gain, and does not share the grid's errors.

import { createRiver, type Policy, type Problem, type Registry, volumesAfter } from "@headrace/core";
import { settingOf } from "@headrace/core/tables";
import { type Play, startingFrom } from "@headrace/simulator";
import { bestWithin, type Corridor, type KnownYear, type Plan } from "./corridor";
import { leaving } from "./leaving";
import { obligations } from "./obligations";
import { programme } from "./programme";

/** A plan that is within this share of a proved bound is the optimum. */
const OPTIMAL = 1e-5;
/** Shifts on each side in the first corridors, which look for the best region rather than the best point. */
const WIDE = { lake: 8, valley: 3 };
const NARROWING = 3;
/** The last spacing, as a share of a dam's range. */
const FINEST = 1e-4;
/** A spacing is tried again while a round adds this share of the gain, up to a number of rounds. */
const WORTHWHILE = 2e-5;
const ROUNDS = 12;
/** Water is moved between a lake and this many of the next along the river. */
const NEIGHBOURS = 3;

type Pause = () => Promise<void> | undefined;

const scaleOf = ({ steps }: Plan): number => steps.reduce((sum, { gain }) => sum + Math.abs(gain), 0);

type Direction = Pick<Corridor, "dam" | "other"> & { range: number };

function directionsOf({ dams }: Problem, order: readonly number[], { steps }: Plan): Direction[] {
  const rooms = dams.map(({ storage }) => Math.max(...storage.max) - Math.min(...storage.min));
  const lakes = order.filter((dam) => rooms[dam] > 0);
  // No plan strays further than the water that a dam can let through, however large its lake.
  const ranges = dams.map(({ release }, dam) => {
    const turbines = release.max.reduce((sum, most) => sum + most, 0);
    const passing = Math.max(...steps.map((step) => step.dams[dam].release + step.dams[dam].spill));
    return Math.min(turbines, rooms[dam] || passing);
  });
  return [
    ...order.map((dam) => ({ dam, range: ranges[dam] })),
    ...lakes.flatMap((dam, place) =>
      lakes
        .slice(place + 1, place + 1 + NEIGHBOURS)
        .map((other) => ({ dam, other, range: Math.min(ranges[dam], ranges[other]) })),
    ),
  ].filter(({ range }) => range > 0);
}

/** What the storages at the end of a play are worth. With an endless horizon, that is by the policy's tables. */
export function endingValue(policy: Policy, { lastRegime }: Play): (storage: readonly number[]) => number {
  const { problem } = policy;
  if (!problem.endless) return createRiver(problem).finalValue;
  return (storage) => policy.worth?.(problem.steps, storage, lastRegime) ?? 0;
}

/** The storages at the start of a play. */
export const startOf = ({ steps }: Play): number[] => steps[0].dams.map(({ before }) => before);
/** Those at its end, and any water under way. */
export const endOf = ({ steps }: Play): number[] => volumesAfter(steps[steps.length - 1]);

async function search(year: KnownYear, start: Plan, pause: Pause): Promise<Plan> {
  const { problem, river } = year;
  let plan = start;
  const directions = directionsOf(problem, river.order, plan);
  const scale = scaleOf(plan);
  const widest = directions.length > 1 ? WIDE.valley : WIDE.lake;
  async function improve(width: number, share: number): Promise<boolean> {
    const before = plan.gain;
    for (const { dam, other, range } of directions) {
      const waiting = pause();
      if (waiting) await waiting;
      plan = bestWithin(year, plan, { dam, other, width, spacing: share * range });
    }
    return plan.gain - before > WORTHWHILE * scale;
  }
  await improve(widest, 1 / widest);
  for (let share = 1 / widest / NARROWING; share > FINEST; share /= NARROWING) {
    for (let round = 0; round < ROUNDS; round++) if (!(await improve(1, share))) break;
  }
  return plan;
}

/**
 * The best plan found for a play's inflows and prices, among those that keep the rules as well as the play did.
 * With `carried`, the volumes that the play started from, the water left has no value, so the plan must leave at least
 * as much of it as the play did.
 */
export async function foresee(
  policy: Policy,
  inflows: KnownYear["inflows"],
  play: Play,
  { carried, registry, pause }: { carried?: readonly number[]; registry: Registry; pause: Pause },
): Promise<{ plan: Plan; optimal: boolean }> {
  const started = carried ? startingFrom(policy.problem, carried) : policy.problem;
  const { constraints, ...rules } = obligations(started, play);
  const held = { ...started, constraints };
  const { problem, leaves } = carried ? leaving(held, play, endOf(play)) : { problem: held, leaves: undefined };
  const year = {
    problem,
    river: createRiver(problem),
    settings: problem.outcomes.map((_, step) => problem.dams.map((dam) => settingOf(problem, dam, step))),
    ...rules,
    inflows,
    start: carried ?? startOf(play),
    finalValue: carried ? () => 0 : endingValue(policy, play),
    leaves,
  };
  const own: Plan = { steps: play.steps, finalValue: play.finalValue, gain: play.gain };
  const { plan: solved, bound } = (await programme(year, own, registry, pause)) ?? {};
  // A problem starts with no water under way, so its bound says nothing of a year that starts with some.
  const proved = year.start.slice(problem.dams.length).some((volume) => volume > 0) ? undefined : bound;
  const isOptimal = (plan: Plan): boolean =>
    proved !== undefined && proved - plan.gain <= OPTIMAL * Math.max(Math.abs(plan.gain), scaleOf(plan));
  const first = solved && solved.gain > own.gain ? solved : own;
  const plan = isOptimal(first) ? first : await search(year, first, pause);
  return { plan, optimal: isOptimal(plan) };
}
