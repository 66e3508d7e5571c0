// What a policy would gain in one step, by its own values, if a limit that binds there were a little higher. Summed over
// a year's steps, that is the slope of the year's worth: the changes to other steps' decisions are of the second order.
import {
  createReferee,
  createRiver,
  floorOf,
  type Orders,
  type Policy,
  type Problem,
  regimeOf,
  type Situation,
  type StepRecord,
  seenBy,
  volumesAfter,
} from "@headrace/core";
import { ordersOf, reordered } from "../orders";
import { prospectsOf } from "../prospects";
import { type Limit, raised, sizeOf } from "./limits";

/** Without a grid, a limit is raised by this share of its size. */
const RISE = 0.005;

/** A simulated step. */
export interface Visit {
  memory: unknown;
  /** Of the constraints, before the step. */
  states: readonly unknown[];
  situation: Situation;
  /** Not yet charged with what its misses cost. */
  record: StepRecord;
}

/** Per hm3. */
export type Relief = (visit: Visit) => number;

/** Orders that use the rise. The dams above may supply the difference, and those below may pass it on. */
function nudges({ dams }: Problem, { kind, index }: Limit, orders: Orders, rise: number): Orders[] {
  if (kind === "link" || kind === "pump")
    return [reordered(orders, "links", index, (orders.links?.[index] ?? 0) + rise)];
  const change = kind === "storage" ? -rise : rise;
  const shifted = (given: Orders, dam: number, by = change): Orders =>
    reordered(given, "releases", dam, Math.max(0, given[dam] + by), true);
  const gated = (by: number): Orders =>
    reordered(orders, "gates", index, Math.max(0, (orders.gates?.[index] ?? 0) + by));
  const own = kind === "gates" ? gated(rise) : shifted(orders, index);
  const passed = [own];
  for (let below = dams[index].downstream; below !== undefined; below = dams[below].downstream)
    passed.push(shifted(passed[passed.length - 1], below));
  const above = [...dams.keys()].filter((dam) => dams[dam].downstream === index);
  const supplied = (kind === "storage" ? [orders] : passed).flatMap((given) =>
    above.map((dam) => shifted(given, dam, rise)),
  );
  // Among blocks, the same release may earn more where there is now room for it.
  const resplit = shifted(orders, index, 0);
  const ungated = kind === "storage" ? gated(-rise) : reordered(own, "gates", index, gated(-rise).gates?.[index] ?? 0);
  return [...passed, ...supplied, resplit, ungated];
}

/** Undefined for a policy that has no values in money. `restore` makes the same policy for another problem. */
export async function reliefOf(
  policy: Policy,
  limit: Limit,
  restore: (problem: Problem) => Policy,
): Promise<Relief | undefined> {
  const { problem, outlook, worth, gridless } = policy;
  if (!outlook || !worth || policy.unit === "probability") return undefined;
  const rise = gridless ? RISE * sizeOf(problem, limit) : problem.grid;
  const eased = raised(problem, limit, rise);
  const river = createRiver(eased);
  const referee = createReferee(problem);
  const other = gridless ? restore(eased) : undefined;
  await other?.prepare?.();
  const { kind, index } = limit;
  // Where the release comes first, the outlook is that of the policy's own plant, before the inflow that fills the lake.
  const afterInflow = problem.releaseFirst && (kind === "storage" || !gridless);

  function appraise({ memory, states }: Visit, record: StepRecord, judge = other ?? policy): number {
    const inflows = record.dams.map(({ inflow }) => inflow);
    const turned = regimeOf(problem, record.step, inflows, record.price) ?? record.regime;
    const later = (volumes: readonly number[]): number => judge.worth?.(record.step + 1, volumes, turned) ?? 0;
    const judged = (played: StepRecord): number =>
      afterInflow
        ? referee.charge(states, played).gain + later(volumesAfter(played))
        : (judge.outlook?.(memory, played) ?? 0);
    const top = limit.max[record.step];
    const over = kind === "storage" && !gridless ? record.dams[index].storage - top : 0;
    if (over <= 0) return judged(record);
    // A table ends at the full lake, so its last slope is continued.
    const full = { ...record, dams: record.dams.with(index, { ...record.dams[index], storage: top }) };
    const volumes = volumesAfter(full);
    const last = Math.min(rise, top - floorOf(problem.dams[index]));
    return judged(full) + (over * (later(volumes) - later(volumes.with(index, top - last)))) / last;
  }

  /** Whether these orders miss no hard rule by more than the step that was played. */
  const isAllowed = ({ states, situation, record }: Visit, orders: Orders): boolean =>
    problem.constraints.every((constraint, rule) => {
      if (!constraint.hard || record.step >= Math.max(...constraint.instants)) return true;
      const missIn = ({ dams }: StepRecord): number =>
        constraint.automaton.miss?.(states[rule], seenBy(constraint, dams)) ?? 0;
      return missIn(river.advance(situation, orders)) <= missIn(record) + 1e-9;
    });

  return (visit) => {
    const { memory, situation, record } = visit;
    const orders = problem.target ? policy.decide(memory, situation) : ordersOf(record);
    const tried =
      afterInflow && kind === "storage"
        ? []
        : other
          ? [other.decide(memory, situation)]
          : nudges(problem, limit, orders, rise).filter((each) => isAllowed(visit, each));
    const candidates = [orders, ...tried];
    const played = (each: Orders, inflow = situation.inflow): number =>
      appraise(visit, river.advance({ ...situation, inflow }, each));
    // Orders that come before the inflow are chosen with no hindsight of it.
    const prospects = tried.length > 0 && (problem.target || afterInflow) ? prospectsOf(problem, situation) : undefined;
    const values = candidates.map(
      (each) => prospects?.reduce((sum, { inflow, chance }) => sum + chance * played(each, inflow), 0) ?? played(each),
    );
    const best = Math.max(...values);
    return ((prospects ? played(candidates[values.indexOf(best)]) : best) - appraise(visit, record, policy)) / rise;
  };
}
