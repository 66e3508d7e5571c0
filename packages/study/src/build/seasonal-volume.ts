// A seasonal volume moves a dam's recorded inflows, in each step of its season, to
//
//   (mean + stretch * (recorded - mean)) * total / (the sum of the season's means)
//
// The stretch and the total are then tuned until the fitted model, as seen from today, has the forecast's mean and error.
import { dateAt, outcomesAfter, type Path, type Problem } from "@headrace/core";
import { regimeChances } from "@headrace/core/tables";
import type { SeasonalVolume } from "../definition";
import { type Faults, refuseAt } from "../faults";
import type { Past } from "../records/history";
import { sum } from "../sum";
import { volumeOf } from "./amounts";
import { type Clock, calendarFor, instantDays, readDay, spanText } from "./clock";
import { volume } from "./scale";
import { run } from "./season";
import type { Today } from "./today";

type Uncertainty = Pick<Problem, "outcomes" | "regimes">;

const ROUNDS = 10;
const CLOSE = 0.002;
/** An error that is further than this from the one asked for is warned about. */
const FAR = 0.05;

export interface Outlook {
  path: Path;
  dam: number;
  /** The season's steps from today on, and the hm3 that are still to come in them. */
  steps: number[];
  total: number;
  error: number;
}

/** Every step that has a day of the season. */
function stepsOf({ during }: SeasonalVolume, clock: Clock, path: Path): number[] {
  const [from, to] = (["from", "to"] as const).map((key) => {
    const [given, where] = [during[key], [...path, "during", key]];
    if (typeof given === "number")
      return given < clock.steps ? given : refuseAt(where, `is ${given}, but steps run from 0 to ${clock.steps - 1}.`);
    const calendar = calendarFor(clock, where, "is a date");
    const step = instantDays(calendar, clock.steps).findLastIndex((day) => day <= readDay(given, where));
    if (step < 0 || step >= clock.steps)
      refuseAt(
        where,
        `is ${given}, but ${spanText(calendar, clock.steps)}. Give the volume of a season between the two.`,
      );
    return step;
  });
  return from <= to
    ? run(from, to)
    : refuseAt([...path, "during"], `runs from ${during.from} back to ${during.to}. Swap the two.`);
}

export function outlookOf(given: SeasonalVolume, path: Path, dam: number, clock: Clock, today?: Today): Outlook {
  const season = stepsOf(given, clock, path);
  const whole = volumeOf(given.total, [...path, "total"]);
  const [, percent] = /^\s*(\d+\.?\d*)\s*%\s*$/.exec(`${given.error}`) ?? [];
  const error = percent ? (whole * Number(percent)) / 100 : volumeOf(given.error, [...path, "error"]);
  const first = today?.step ?? 0;
  const when = clock.calendar ? dateAt(clock.calendar, first) : `step ${first}`;
  const steps = season.filter((step) => step >= first);
  if (steps.length === 0)
    refuseAt(
      [...path, "during"],
      `ends on ${given.during.to}, before today (${when}). Remove the forecast, or give a later one.`,
    );
  const seen = season.filter((step) => step < first).map((step) => today?.past[step]?.inflow?.[dam]);
  if (seen.includes(undefined))
    refuseAt(
      [...path, "during"],
      `starts on ${given.during.from}, before today (${when}). Give the inflows since then in today.history, or the volume from today on.`,
    );
  const total = whole - sum(seen as number[]);
  if (total < 0)
    refuseAt(
      [...path, "total"],
      `is ${volume(whole)}, but today.history has brought ${volume(whole - total)} of the season by ${when}. Raise it.`,
    );
  return { path, dam, steps, total, error };
}

function shifted(past: Past, { path, dam, steps, total }: Outlook, stretch: number): Past {
  const columns = steps.map((step) => past.years.flatMap((year) => past.inflows(year, step)?.[dam] ?? []));
  const means = columns.map((values) => sum(values) / values.length);
  if (!(sum(means) > 0))
    refuseAt(path, "is for a season in which the record has no inflow to shift. Give an ensemble, or another season.");
  const movers = new Map(
    steps.map((step, index) => {
      const [values, mean] = [columns[index], means[index]];
      // Stretching must not make a river run backwards, and what that cuts off is taken back from the rest.
      const stretched = (value: number): number => Math.max(Math.min(0, value), mean + stretch * (value - mean));
      const kept = mean > 0 ? (mean * values.length) / sum(values.map(stretched)) : 1;
      return [step, (value: number): number => (stretched(value) * kept * total) / sum(means)];
    }),
  );
  return {
    ...past,
    inflows(year, step) {
      const [volumes, move] = [past.inflows(year, step), movers.get(step)];
      return volumes && move ? volumes.with(dam, move(volumes[dam])) : volumes;
    },
  };
}

/** The mean and the standard deviation of a dam's inflow over a run of steps, from its first two moments by regime. */
function spreadOf(uncertainty: Uncertainty, { dam, steps }: Outlook): { mean: number; deviation: number } {
  let moments = regimeChances(uncertainty, steps[0]).map((chance) => [chance, 0, 0]);
  for (const step of steps) {
    const next = moments.map(() => [0, 0, 0]);
    for (const [previous, [mass, first, second]] of moments.entries()) {
      for (const { regime = 0, inflows } of outcomesAfter(uncertainty, step, previous)) {
        for (const { volumes, weight } of inflows) {
          next[regime][0] += weight * mass;
          next[regime][1] += weight * (first + mass * volumes[dam]);
          next[regime][2] += weight * (second + 2 * first * volumes[dam] + mass * volumes[dam] ** 2);
        }
      }
    }
    moments = next;
  }
  const [first, second] = [1, 2].map((power) => sum(moments.map((each) => each[power])));
  return { mean: first, deviation: Math.sqrt(Math.max(0, second - first ** 2)) };
}

/** The record with every season shifted. `fit` makes the model of a record, or gives undefined if that is at fault. */
export function shiftedPast(
  past: Past,
  outlooks: readonly Outlook[],
  fit: (past: Past) => Uncertainty | undefined,
  faults: Faults,
): Past {
  let stretches = outlooks.map(({ error }) => Number(error > 0));
  let totals = outlooks.map(({ total }) => total);
  for (let round = 1; outlooks.length > 0; round++) {
    const moved = outlooks.reduce(
      (sofar, outlook, index) => shifted(sofar, { ...outlook, total: totals[index] }, stretches[index]),
      past,
    );
    const model = fit(moved);
    if (!model) return moved;
    const spreads = outlooks.map((outlook) => spreadOf(model, outlook));
    const deviations = spreads.map(({ deviation }) => deviation);
    const ratios = spreads.map(({ mean }, index) => (mean > 0 ? outlooks[index].total / mean : 1));
    const off = outlooks.map(
      ({ error, total }, index) => Math.abs(deviations[index] - error) / Math.max(error, 1e-3 * total, 1e-9),
    );
    if (round === ROUNDS || Math.max(...off, ...ratios.map((ratio) => Math.abs(ratio - 1))) < CLOSE) {
      for (const [index, { path, error }] of outlooks.entries()) {
        if (off[index] > FAR)
          faults.warn(
            [...path, "error"],
            `is ${volume(error)}, but the recorded years can be spread only to ${volume(deviations[index])}. Give an ensemble for a wider forecast.`,
          );
      }
      return moved;
    }
    totals = totals.map((total, index) => total * ratios[index]);
    stretches = stretches.map(
      (stretch, index) => stretch * Math.min(10, outlooks[index].error / (deviations[index] * ratios[index] || 1e-9)),
    );
  }
  return past;
}
