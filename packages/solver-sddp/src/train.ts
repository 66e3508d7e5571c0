// Iterations go in rounds. A round is split into lanes, which start from the same cuts and can run on any thread. The split
// depends on the study alone, so the result does not depend on the threads.
import { capacityOf, floorOf, formatNumber, formatPercent } from "@headrace/core";
import { objectiveOf } from "./estimate";
import { type Lane, laneRunner } from "./lane";
import { initialStorage, outcomeCount } from "./outcomes";
import { boundOf, isRelaxation, noCuts, type PackedPlan, type Plan, pack, unpack } from "./plan";
import { type Run, STREAMS, share } from "./run";
import { plumbingOf, surveyOf } from "./survey";

const FIRST_LOOK = 8;
/** Between two looks at the bound and the policy, the iterations grow by this share. */
const GROWTH = 0.4;
/** A lane does not see the others' cuts, so it is kept short: this share of the iterations, if that is enough work to send. */
const LANE = { share: 0.02, solves: 1000 };
/** The lanes of a round add at most this share to the iterations. */
const ROUND = 0.25;
const MOST_LANES = 8;
/** A trial has at least so many years, or this share of the iterations. A year costs about as much as an iteration. */
const TRIAL = { years: 8, share: 0.08 };
/** Training has stalled when the gap narrows by less than this share between two looks, several times running. */
const STALLED = { share: 0.04, looks: 3 };
/** Storages along each dam's range at which the first instant is cut, for its water values. */
const OPENINGS = 12;

export interface Aim {
  gap: number;
  /** The gap that will do grows in line with the work past `cheap`. Training ends at `most`. */
  cheap: number;
  most: number;
  /** Whether to try the policy. If not, it goes on until the bound stalls. */
  tried: boolean;
  /** The least iterations between two looks. */
  stride?: number;
}

const figure = (value: number): string => formatNumber(value, Math.abs(value) < 1000 ? 2 : 0);

const starts = new WeakMap<Plan, Lane["starts"]>();

async function runLanes(
  run: Run,
  plan: Plan,
  lanes: Omit<Lane, "seed" | "stream">[],
  task: string,
  fraction: number,
): Promise<number> {
  const [packed, { problem, seed }] = [pack(plan), run];
  const inputs = lanes.map((lane) => ({
    ...lane,
    seed,
    stream: STREAMS.training + STREAMS.stride * run.stream++,
    starts: starts.get(plan),
  }));
  const harvests = await share(
    run,
    "train",
    packed,
    inputs,
    laneRunner(problem, packed, () => run.checkpoint(task, fraction)),
  );
  for (const { cuts } of harvests)
    for (const [step, regimes] of cuts.entries())
      for (const [regime, data] of regimes.entries()) plan.cuts[step][regime].append(data);
  starts.set(plan, harvests[0].starts);
  return harvests.reduce((sum, { work }) => sum + work, 0);
}

/** The next round's lanes, with at most `most` iterations in all. `first` have been done. */
function lanesOf({ problem }: Run, first: number, most: number): Omit<Lane, "seed" | "stream">[] {
  const length = Math.ceil(Math.max(LANE.share * first, LANE.solves / outcomeCount(problem)));
  const room = Math.min(MOST_LANES, (ROUND * first) / length, most / length);
  // Each iteration of an endless horizon looks one year further than the last, so they cannot run side by side.
  if (room < 2 || problem.endless) return [{ first, count: most }];
  return Array.from({ length: 2 ** Math.floor(Math.log2(room)) }, (_, lane) => ({
    first: first + lane * length,
    count: length,
  }));
}

/** Cuts to start from. An endless horizon needs one: no year earns more than the best start allows with nothing after it. */
export async function firstCuts(run: Run, given: Omit<Plan, "cuts">): Promise<Plan> {
  const { problem } = run;
  const { dams, steps, endless, discounts } = problem;
  const plan = { ...given, cuts: noCuts(problem) };
  if (!endless) return plan;
  const { arrivals } = surveyOf(problem);
  const underWay = plumbingOf(problem).slots.map(({ dam }) => Math.max(...arrivals.map((step) => step[dam])));
  const [full, empty] = [
    [...dams.map(capacityOf), ...underWay],
    [...dams.map(floorOf), ...underWay.map(() => 0)],
  ];
  const flat = full.map(() => 0);
  const year = { ...given, cuts: noCuts(problem) };
  const idle = { ...problem, endless: false, dams: dams.map((dam) => ({ ...dam, finalValue: () => 0 })) };
  await runLanes(
    { ...run, problem: idle, crew: undefined },
    year,
    [{ first: 0, count: FIRST_LOOK, points: [{ step: 0, storage: full }] }],
    "bounding a year",
    0,
  );
  const most = Math.max(...year.cuts[0].map((planes) => planes.peak(empty, full)));
  for (const planes of plan.cuts[0]) planes.add(most / (1 - (discounts?.[steps] ?? 0)), flat, flat);
  return plan;
}

/** Cuts the first instant along each dam's range, with the others at their initial storages. */
export async function cutOpenings<Data extends PackedPlan>(run: Run, data: Data): Promise<Data> {
  const [plan, initial] = [unpack(run.problem, data), initialStorage(run.problem)];
  const openings = run.problem.dams.flatMap((dam, index) =>
    capacityOf(dam) > floorOf(dam)
      ? Array.from({ length: OPENINGS + 1 }, (_, at) =>
          initial.with(index, floorOf(dam) + (at / OPENINGS) * (capacityOf(dam) - floorOf(dam))),
        )
      : [],
  );
  const { firstStep = 0 } = run.problem;
  const points = openings.flatMap((storage) =>
    Array.from({ length: firstStep + 1 }, (_, back) => ({ step: firstStep - back, storage })),
  );
  await runLanes(run, plan, [{ first: 0, count: 0, points }], "finding water values", 0);
  return { ...data, ...pack(plan) };
}

/** Does `count` more iterations after the first `done`, or as many as the user's limits leave, and at least one. */
async function iterate(
  run: Run,
  plan: Plan,
  done: number,
  count: number,
  standing: string,
  fraction: number,
): Promise<number> {
  const { problem, history } = run;
  const bounds = isRelaxation(plan) && plan.steering.charges.every((charge) => charge === 0);
  let work = 0;
  for (let added = 0; added < count && (done + added === 0 || run.left() > 0); ) {
    const lanes = lanesOf(run, done + added, Math.max(1, Math.min(count - added, run.left())));
    const known = history.at(-1)?.bound;
    const task = `iteration ${history.length + 1}${known === undefined ? "" : `: bound ${figure(known)}`}${standing}`;
    work += await runLanes(run, plan, lanes, task, fraction);
    const length = lanes.reduce((sum, lane) => sum + lane.count, 0);
    for (let each = 1; each <= length; each++) {
      const bound = bounds && each === length ? boundOf(problem, plan) : known;
      history.push({ multipliers: [], ...(bound !== undefined && { bound }) });
    }
    added += length;
  }
  return work;
}

/** Adds cuts until the policy is within the gap of the plan's bound, or that has `stalled`, or the effort is spent. */
export async function train(
  run: Run,
  plan: Plan,
  { gap, cheap, most, tried, stride = 0 }: Aim,
): Promise<{ work: number; stalled: boolean }> {
  const patience = tried ? STALLED.looks : 1;
  let [done, work, stalls, last, lastGap, standing] = [0, 0, 0, Infinity, Infinity, ""];
  do {
    const count = Math.max(FIRST_LOOK, stride, Math.ceil(GROWTH * done));
    work += await iterate(run, plan, done, count, standing, Math.min(1, work / Math.min(3 * cheap, most)));
    done += count;
    const bound = boundOf(run.problem, plan);
    const size = Math.abs(bound) || 1;
    const [fall, enough] = [(last - bound) / size, gap * Math.max(1, work / cheap)];
    last = bound;
    if (!tried) stalls = fall <= 3 * STALLED.share * enough ? stalls + 1 : 0;
    // While the bound still falls by more than the gap between two looks, the policy is not worth trying.
    if (!tried || fall > Math.max(enough, 1e-9) || run.left() <= 0) continue;
    const trial = await objectiveOf(run, pack(plan), "trial", {
      years: Math.ceil(Math.max(TRIAL.years, TRIAL.share * done)),
    });
    const reached = (bound - trial.objective) / size;
    work += trial.work;
    if (reached + (2 * trial.standardError) / size <= enough) return { work, stalled: false };
    stalls = lastGap - reached <= STALLED.share * reached && fall <= STALLED.share * reached ? stalls + 1 : 0;
    lastGap = Math.min(lastGap, reached);
    standing = `, estimate ${figure(trial.objective)}, gap ${formatPercent(reached)}`;
    // A policy that is followed through a whole tree is judged on its rare years too, which few iterations visit.
    if (trial.visited && stalls < patience)
      work += await runLanes(run, plan, [{ first: 0, count: 0, points: trial.visited }], "going through the tree", 0);
  } while (stalls < patience && work < most && run.left() > 0);
  return { work, stalled: stalls >= patience };
}
