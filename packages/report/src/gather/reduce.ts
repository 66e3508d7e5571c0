import type { Spread, WaterValue } from "@headrace/simulator";
import { bin, group, mean, quantile, sort } from "d3-array";
import type { DamFindings, GainBin, Response } from "../data";

const GROUPS = 10;
const GAIN_BINS = 30;
const MOST_STEPS = 53;

/** At most `most` of the items, evenly spaced, with the first and the last. */
export function thin<Item>(items: readonly Item[], most: number): Item[] {
  if (items.length <= most) return [...items];
  const every = Math.ceil((items.length - 1) / (most - 1));
  return items.filter((_, index) => index % every === 0 || index === items.length - 1);
}

/** Groups of about equal size. Equal values are never split between groups. */
export function responseOf(pairs: readonly [number, number][], shown: number): Response {
  const byValue = sort(
    group(pairs, ([value]) => value),
    ([value]) => value,
  );
  const groups: [number, number][][] = [];
  for (const [, members] of byValue) {
    const last = groups.at(-1);
    if (last && byValue.length > GROUPS + 2 && last.length < pairs.length / GROUPS) last.push(...members);
    else groups.push(members);
  }
  return {
    groups: groups.map((members) => {
      const releases = members.map(([, release]) => release);
      return {
        at: mean(members, ([value]) => value) ?? 0,
        mean: mean(releases) ?? 0,
        p25: quantile(releases, 0.25) ?? 0,
        p75: quantile(releases, 0.75) ?? 0,
        count: members.length,
      };
    }),
    points: pairs.slice(0, shown),
  };
}

export function spreadOf(values: readonly number[]): Spread {
  const sorted = Float64Array.from(values).sort();
  const [min, p05, p25, p50, p75, p95, max] = [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1].map(
    (share) => sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)],
  );
  return { mean: mean(sorted) ?? 0, min, p05, p25, p50, p75, p95, max };
}

export function gainBinsOf(years: readonly { gain: number; missed: boolean }[]): GainBin[] {
  const bins = bin<(typeof years)[number], number>()
    // Years that differ only by rounding belong together.
    .value(({ gain }) => Number(gain.toPrecision(12)))
    .thresholds(Math.min(GAIN_BINS, Math.ceil(Math.sqrt(years.length))))(years);
  return bins.map((members) => {
    const missed = members.filter((year) => year.missed).length;
    return { from: members.x0 ?? 0, to: members.x1 ?? 0, held: members.length - missed, missed };
  });
}

/** One dam's water values, at no more steps and storages than a chart can tell apart. */
export function thinValues(values: readonly WaterValue[], mostStorages: number): DamFindings["waterValues"] {
  const steps = new Set(thin([...new Set(values.map(({ step }) => step))], MOST_STEPS));
  const storages = new Set(thin([...new Set(values.map(({ storage }) => storage))], mostStorages));
  return values
    .filter(({ step, storage, value }) => steps.has(step) && storages.has(storage) && Number.isFinite(value))
    .map(({ step, regime, storage, value }) => ({ step, regime, storage, value }));
}
