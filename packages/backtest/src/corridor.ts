// One pass of dynamic programming in a corridor around a plan for a known year. Every candidate is played by the river
// and judged by the referee on true volumes, so what comes out can be carried out, whatever the plugins.

import { type Problem, type Referee, type River, type StepRecord, volumesAfter } from "@headrace/core";
import { type Bounds, mostRelease, storageAfter } from "@headrace/core/tables";
import { ordersOf } from "@headrace/simulator";

/** Releases for a whole year, with what they led to. */
export interface Plan {
  steps: StepRecord[];
  finalValue: number;
  /** Of the steps, plus the final value. */
  gain: number;
}

/** A year whose inflows and prices are known. */
export interface KnownYear {
  problem: Problem;
  river: River;
  referee: Referee;
  /** By constraint, whether a plan must hold it. */
  binding: readonly boolean[];
  /** Whether a plan may take a step, which brings the constraints from one list of states to the other. */
  allows(before: readonly unknown[], record: StepRecord, after: readonly unknown[]): boolean;
  /** By step and dam. */
  settings: readonly (readonly Bounds[])[];
  inflows: readonly (readonly number[])[];
  /** The storages and the water under way that it starts with. */
  start: readonly number[];
  finalValue(volumes: readonly number[]): number;
  /** Whether a plan may end with these volumes. */
  leaves?(volumes: readonly number[]): boolean;
}

/** At each instant `dam` may hold up to `width` times `spacing` hm3 more or less, and `other` the opposite. */
export interface Corridor {
  dam: number;
  other?: number;
  spacing: number;
  width: number;
}

interface Path {
  storage: readonly number[];
  states: readonly unknown[];
  /** `states` as text. */
  standing: string;
  gain: number;
  /** It has not left the plan so far. */
  planned: boolean;
  record?: StepRecord;
  earlier?: Path;
}

/** Fills in the releases that would end the step as the plan does, but for `shift`. The river has the last word. */
function aim(
  { problem, river, settings }: KnownYear,
  { step, dams: planned }: StepRecord,
  { dam, other }: Corridor,
  storage: readonly number[],
  shift: number,
  releases: number[],
  surplus: number[],
): void {
  for (let index = 0; index < planned.length; index++) surplus[index] = storage[index] - planned[index].before;
  for (const index of river.order) {
    const { release, spill, storage: ending } = planned[index];
    const { release: limits, downstream } = problem.dams[index];
    const own = index === dam ? shift : index === other ? -shift : 0;
    // Spill that the turbines could not take gives way first, unless the aim is to release less.
    const forced = release >= limits.max[step] && own <= 0 ? spill : 0;
    releases[index] = Math.max(0, release + forced + surplus[index] - own);
    if (downstream === undefined) continue;
    const water = ending + release + spill + surplus[index];
    const setting = settings[step][index];
    const kept = storageAfter(setting, water, Math.min(releases[index], mostRelease(setting, water)));
    surplus[downstream] += water - kept - release - spill;
  }
}

function planOf(last: Path, finalValue: number): Plan {
  const steps: StepRecord[] = [];
  for (let path: Path | undefined = last; path?.record; path = path.earlier) steps.push(path.record);
  return { steps: steps.reverse(), finalValue, gain: last.gain + finalValue };
}

/** The best plan in the corridor, which is `plan` itself if no other gains more. */
export function bestWithin(year: KnownYear, plan: Plan, corridor: Corridor): Plan {
  const { problem, river, referee, inflows } = year;
  const { dam, spacing, width } = corridor;
  const initial = problem.dams.map(({ storage }) => storage.initial);
  const surplus = initial.slice();
  let paths: Path[] = [{ storage: year.start, states: referee.start, standing: "", gain: 0, planned: true }];

  for (const planned of plan.steps) {
    const { step, price } = planned;
    const { storage: ending, spill } = planned.dams[dam];
    const { min, max } = problem.dams[dam].storage;
    // The first shift past a bound lands on it, and above the lake a shift trades release for spill.
    const lowest = -Math.min(width, Math.ceil((ending + spill - min[step]) / spacing));
    const most =
      Math.max(0, max[step] - ending) + (ending + width * spacing > max[step] ? planned.dams[dam].release : 0);
    const highest = Math.min(width, Math.ceil(most / spacing));
    const leaves = step === problem.steps - 1 ? year.leaves : undefined;
    // Gates and links keep the plan's orders.
    const releases = ordersOf(planned) as number[];
    const slots = new Map<string, Path[]>();
    for (const earlier of paths) {
      const situation = { step, storage: earlier.storage, inflow: inflows[step], price };
      for (let offset = Math.min(0, lowest); offset <= highest; offset++) {
        const onPlan = earlier.planned && offset === 0;
        if (!onPlan) aim(year, planned, corridor, earlier.storage, offset * spacing, releases, surplus);
        const record = onPlan ? planned : referee.charge(earlier.states, river.advance(situation, releases));
        if (leaves && !leaves(volumesAfter(record))) continue;
        const states = referee.next(earlier.states, record);
        if (!year.allows(earlier.states, record, states)) continue;
        const standing = states === earlier.states ? earlier.standing : JSON.stringify(states);
        const row = slots.get(standing) ?? [];
        if (row.length === 0) slots.set(standing, row);
        // A path that misses its storage holds other water than those that reach it, so it must not displace them.
        const astray = Math.abs(record.dams[dam].storage - ending - offset * spacing) > 0.05 * spacing;
        const slot = onPlan ? 0 : 1 + 2 * (offset + width) + Number(astray);
        const gain = earlier.gain + record.gain;
        if (row[slot] && row[slot].gain >= gain) continue;
        const storage = volumesAfter(record);
        row[slot] = { storage, states, standing, gain, planned: onPlan, record, earlier };
      }
    }
    paths = [];
    for (const row of slots.values()) for (const path of row) if (path) paths.push(path);
  }

  let best = plan;
  for (const path of paths) {
    const finalValue = year.finalValue(path.storage);
    if (path.gain + finalValue > best.gain + 1e-12 * Math.abs(best.gain)) best = planOf(path, finalValue);
  }
  return best;
}
