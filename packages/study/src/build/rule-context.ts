// What a constraint plugin is told, and how it reads its options' units.

import type { ConstraintContext, Dam, Path } from "@headrace/core";
import type { Amount, ByStep } from "../definition";
import { type Faults, refuseAt } from "../faults";
import { sum } from "../sum";
import { byStep, isFlowText, volumeOf } from "./amounts";
import { contextAt } from "./blame";
import { type Clock, calendarFor, instantDays, readDay } from "./clock";
import { energiesOf } from "./energies";
import { readSeason } from "./season";
import { storageIn } from "./storages";

export interface Watched {
  /** One dam, or those whose sum is watched. */
  dams: readonly Dam[];
  instants: Set<number>;
  clock: Clock;
  path: Path;
}

function together([first, ...others]: readonly Dam[]): Dam {
  if (others.length === 0) return first;
  const all = [first, ...others];
  const added = (read: (dam: Dam) => readonly number[]): number[] =>
    read(first).map((_, step) => sum(all.map((dam) => read(dam)[step])));
  return {
    ...first,
    elevation: undefined,
    name: all.map(({ name }) => name).join(" and "),
    storage: {
      min: added(({ storage }) => storage.min),
      max: added(({ storage }) => storage.max),
      initial: sum(all.map(({ storage }) => storage.initial)),
    },
    release: { min: added(({ release }) => release.min), max: added(({ release }) => release.max) },
  };
}

/** Straight between the points, and level before the first and after the last. */
function alongPoints(
  points: readonly (readonly Amount[])[],
  clock: Clock,
  path: Path,
  read: (given: Amount, path: Path) => number,
): number[] {
  const dated = points.some(([when]) => typeof when === "string");
  const times = dated
    ? instantDays(calendarFor(clock, path, "has dates"), clock.steps)
    : [...Array(clock.steps + 1).keys()];
  const placed = points.map(([when, value], index) => ({
    time:
      typeof when === "string"
        ? readDay(when, [...path, index, 0])
        : (times[when] ?? refuseAt([...path, index, 0], `is ${when}, but instants run from 0 to ${clock.steps}.`)),
    value: read(value, [...path, index, 1]),
  }));
  const stray = placed.findIndex(({ time }, index) => time <= placed[index - 1]?.time);
  if (stray >= 0)
    refuseAt([...path, stray], "is not after the point before it. List the points in the order of their dates.");
  if (placed.length > 1 && (placed[0].time > times[clock.steps] || placed[placed.length - 1].time < times[0]))
    refuseAt(path, "has no point within the study's dates. Give the points in the study's own year.");
  return times.map((time) => {
    const next = placed.findIndex((point) => point.time >= time);
    if (next <= 0) return placed[next < 0 ? placed.length - 1 : 0].value;
    const [low, high] = [placed[next - 1], placed[next]];
    return low.value + ((high.value - low.value) * (time - low.time)) / (high.time - low.time);
  });
}

function levelsOf(
  given: Parameters<ConstraintContext["levels"]>[0],
  { dams, clock, instants }: Watched,
  path: Path,
): number[] {
  const read = (amount: Amount, where: Path): number => storageIn(amount, where, together(dams));
  const all = [...Array(clock.steps + 1).keys()];
  if (typeof given !== "object") return all.fill(read(given, path));
  if (given.every(Array.isArray)) return alongPoints(given as Amount[][], clock, path, read);
  if (given.some(Array.isArray))
    refuseAt(path, "mixes values and points. Give one value an instant, or only points [date, value].");
  const values = (given as Amount[]).map((amount, index) => read(amount, [...path, index]));
  const named = [all, [...instants].sort((a, b) => a - b), all.slice(1)].find(({ length }) => length === values.length);
  if (!named || [...instants].some((instant) => !named.includes(instant)))
    refuseAt(
      path,
      `has ${values.length} values. Give one for each of the season's ${instants.size} instants, or for each instant from 0 to ${clock.steps}.`,
    );
  return all.map((instant) => values[named.indexOf(instant)] ?? Number.NaN);
}

export function ruleContext(watched: Watched, faults: Faults): ConstraintContext {
  const { dams, instants, clock, path } = watched;
  const at = (option: string | Path): Path => [...path, ...[option].flat()];
  const seasonOf = (given: Amount, where: Path): number =>
    sum(
      [...instants]
        .filter((instant) => instant > 0)
        .map((instant) => volumeOf(given, where, { clock, step: instant - 1 })),
    );
  return {
    ...contextAt(path),
    steps: clock.steps,
    dam: together(dams),
    instants,
    instantsOf: (season, option) => readSeason(season, clock, at(option), faults),
    levels: (given, option) => levelsOf(given, watched, at(option)),
    volume: (given, option) =>
      isFlowText(given, at(option)) ? seasonOf(given, at(option)) : volumeOf(given, at(option)),
    flows: (given, option) => byStep(given as ByStep, clock, at(option)),
    energies: (given, option) => energiesOf(given as ByStep, clock, at(option)),
  };
}
