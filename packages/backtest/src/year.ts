import type { Policy, Registry } from "@headrace/core";
import { energyOf, type Play, type RecordedYear, type Replay, type ReplayOptions, replay } from "@headrace/simulator";
import type { Plan } from "./corridor";
import { endingValue, endOf, foresee, startOf } from "./foresight";
import { sum } from "./statistics";
import { type YearUnderMinimum, yearUnderMinimum } from "./under-minimum";

/** Foresight is searched for in this many of a year's draws. What it adds varies far less than the gain does. */
const FORESEEN_DRAWS = 10;

/** What perfect foresight would have earned, against the policy. */
export interface Foresight {
  /** Of the best plan found, so the true optimum is at least this. */
  gain: number;
  /** Every plan is proved to be within 0.001% of the true optimum. */
  optimal: boolean;
  /** `gain` less the policy's. It is never negative. */
  regret: number;
  /** The policy's part of `gain`. Absent where the policy loses money, or foresight earns none. */
  share?: number;
  /** With an endless horizon: what the later years are worth from the initial storages. `share` leaves it out of both gains. */
  base?: number;
}

/** What a dam holds as a carried year starts, in hm3: the mean over the paths, and the least and the most on any. */
export interface StartingStorage {
  dam: string;
  storage: number;
  min: number;
  max: number;
}

export interface LinkTotals {
  name: string;
  flow: number;
  energy: number;
  shortage: number;
}

/** Where something was drawn, or the policy is a lottery, each figure is a mean over the ways that the year may go. */
export interface TestedYear {
  year: number;
  /** Over all dams and the steps that are played, in hm3, as are `spill` and `shortage`. */
  inflow: number;
  drawn: Replay["drawn"];
  /** With `carry`: how many paths go through the year. With one, its figures are exact. */
  paths?: number;
  /** With `carry`. */
  start?: StartingStorage[];
  gain: number;
  /** Of `gain`, from the draws; 0 where the gain is exact. */
  standardError: number;
  /** In MWh: that of all dams and links, less what pumps use. */
  energy: number;
  spill: number;
  /** Of the dams' minimum releases. */
  shortage: number;
  /** For a study with links: the year's totals of each, in hm3 and MWh. */
  links?: LinkTotals[];
  /** For each dam whose `storage.min` varies. */
  underMinimum: YearUnderMinimum[];
  /** `held` is from 0 to 1. `miss` is the mean of the misses: their depth in hm3 or the constraint's `missUnit`, and their length in instants. */
  constraints: { name: string; held: number; miss?: { depth: number; length: number } }[];
  foresight?: Foresight;
  /** A play whose gain is near the mean, and the plan of foresight for the same prices. */
  trajectory: { policy: Plan; foresight?: Plan };
}

/** How one play ended. `short` says of each dam whether it had a shortage. */
interface Ending extends Pick<Play, "weight" | "held" | "lastRegime"> {
  storage: number[];
  short: boolean[];
}

export interface YearResult {
  tested: TestedYear;
  /** What the later years of an endless horizon are worth from the initial storages, where gains count them; else 0. */
  base: number;
  /** By play, which with `carry` is by path. */
  endings: Ending[];
}

export interface YearOptions extends ReplayOptions {
  foresight: boolean;
  /** Holds the solvers that foresight may use. */
  registry: Registry;
  pause(): Promise<void> | undefined;
}

/** `base` is a part of both gains that neither earned in the year, and is kept out of the share. */
export function against(gain: number, best: number, base: number, optimal: boolean): Foresight {
  const share = gain >= base && best > base ? (gain - base) / (best - base) : undefined;
  return { gain: best, optimal, regret: best - gain, share, ...(base !== 0 && { base }) };
}

const weighted = (plays: readonly Play[], read: (play: Play, index: number) => number): number =>
  sum(plays.map((play, index) => play.weight * read(play, index))) / sum(plays.map(({ weight }) => weight));

function verdictOf(plays: readonly Play[], index: number): Omit<TestedYear["constraints"][number], "name"> {
  const missed = plays.filter(({ misses }) => misses[index]);
  const typical = (key: "depth" | "length"): number => weighted(missed, ({ misses }) => misses[index]?.[key] ?? 0);
  return {
    held: weighted(plays, ({ held }) => Number(held[index])),
    miss: missed.length > 0 ? { depth: typical("depth"), length: typical("length") } : undefined,
  };
}

function startingStorages({ problem }: Policy, plays: readonly Play[]): StartingStorage[] {
  const starts = plays.map(startOf);
  return problem.dams.map(({ name }, dam) => {
    const own = starts.map((start) => start[dam]);
    const [min, max] = [Math.min(...own), Math.max(...own)];
    return { dam: name, storage: min === max ? min : weighted(plays, (_, path) => own[path]), min, max };
  });
}

export async function testYear(
  policy: Policy,
  recorded: RecordedYear & { year: number },
  { foresight, registry, pause, ...options }: YearOptions,
): Promise<YearResult> {
  const { constraints, dams, endless, firstStep = 0 } = policy.problem;
  const carry = options.carried !== undefined;
  // What flowed in before today is in today's storages already.
  const inflows = recorded.inflows.map((volumes, step) => (step < firstStep ? volumes.map(() => 0) : volumes));
  await policy.prepare?.();
  const { drawn, plays, standardError } = replay(policy, recorded, options);
  const first = plays.filter(({ draw }) => draw < FORESEEN_DRAWS);
  const plans: Plan[] = [];
  let optimal = true;
  for (const play of foresight ? first : []) {
    const carried = (options.carried?.[play.draw] ?? options.carried?.[0])?.storage;
    const found = await foresee(policy, inflows, play, { carried, registry, pause });
    plans.push(found.plan);
    optimal &&= found.optimal;
  }

  const gain = weighted(plays, (play) => play.gain);
  const best = foresight ? gain + weighted(first, (play, index) => plans[index].gain - play.gain) : undefined;
  const initial = dams.map(({ storage }) => storage.initial);
  const base = endless && !carry ? weighted(plays, (play) => endingValue(policy, play)(initial)) : 0;
  const total = (key: "spill" | "shortage"): number =>
    weighted(plays, ({ steps }) => sum(steps.flatMap((step) => step.dams.map((dam) => dam[key]))));
  const distances = first.map((play) => Math.abs(play.gain - gain));
  const typical = distances.indexOf(Math.min(...distances));
  const { steps, finalValue, gain: own } = first[typical];
  const tested: TestedYear = {
    year: recorded.year,
    inflow: sum(inflows.flat()),
    drawn,
    ...(carry && { paths: plays.length, start: startingStorages(policy, plays) }),
    gain,
    standardError,
    energy: weighted(plays, (play) => sum(play.steps.map(energyOf))),
    spill: total("spill"),
    shortage: total("shortage"),
    links: policy.problem.links?.map(({ name }, link) => {
      const [flow, energy, shortage] = (["flow", "energy", "shortage"] as const).map((key) =>
        weighted(plays, (play) => sum(play.steps.map((step) => step.links?.[link][key] ?? 0))),
      );
      return { name, flow, energy, shortage };
    }),
    underMinimum: yearUnderMinimum(policy.problem, plays),
    constraints: constraints.map(({ name }, index) => ({ name, ...verdictOf(plays, index) })),
    foresight: best === undefined ? undefined : against(gain, best, base, optimal),
    trajectory: { policy: { steps, finalValue, gain: own }, foresight: plans[typical] },
  };
  const endings = plays.map((play) => ({
    weight: play.weight,
    held: play.held,
    lastRegime: play.lastRegime,
    storage: endOf(play),
    short: dams.map((_, dam) => play.steps.some((step) => step.dams[dam].shortage > 0)),
  }));
  return { tested, base, endings };
}
