import type { Dam, Path } from "@headrace/core";
import type { Amount, ByStep, DamDefinition, Outage } from "../definition";
import { refuseAt } from "../faults";
import { lackingNumber } from "../lacking-number";
import { byStep, eachStep, volumeOf } from "./amounts";
import { type Clock, calendarFor, instantDays, readDay, spanText } from "./clock";
import { energyOf, isPower } from "./energies";
import { type Gauge, storageIn } from "./storages";

/** Whether `a` is over `b` by more than a spreadsheet's rounding. */
export const exceeds = (a: number, b: number): boolean => a - b > 1e-9 * Math.max(1, Math.abs(b));

export function storageOf({ storage }: DamDefinition, clock: Clock, path: Path, gauge: Gauge): Dam["storage"] {
  const read = (amount: Amount, where: Path): number => storageIn(amount, where, gauge);
  const max = eachStep(storage.max, clock, [...path, "max"], read);
  const min = eachStep(storage.min ?? 0, clock, [...path, "min"], read).map((least, step) => {
    const where = Array.isArray(storage.min) ? [...path, "min", step] : [...path, "min"];
    const when = Array.isArray(storage.max) ? ` in step ${step}` : "";
    if (exceeds(least, max[step]))
      refuseAt(where, `is ${least} hm3, above storage.max${when} (${max[step]} hm3). Lower it, or raise the other.`);
    return Math.min(least, max[step]);
  });
  const [lowest, highest] = [Math.min(...min), Math.max(...max)];
  const initial = storageIn(storage.initial, [...path, "initial"], {
    ...gauge,
    storage: { min, max, initial: lowest },
  });
  const cure = "The lake must start between its bounds.";
  if (exceeds(initial, highest))
    refuseAt([...path, "initial"], `is ${initial} hm3, above storage.max (${highest} hm3). ${cure}`);
  if (exceeds(lowest, initial))
    refuseAt([...path, "initial"], `is ${initial} hm3, under storage.min (${lowest} hm3). ${cure}`);
  return { min, max, initial: Math.max(lowest, Math.min(highest, initial)) };
}

/** Where an outage starts and ends, in steps: 2.5 is halfway through step 2. */
function extentOf(outage: Outage, clock: Clock, path: Path): [number, number] {
  const { steps } = clock;
  const [from, to] = (["from", "to"] as const).map((key, past) => {
    const [given, where] = [outage[key], [...path, key]];
    if (typeof given === "number") {
      return given < steps ? given + past : refuseAt(where, `is ${given}, but steps run from 0 to ${steps - 1}.`);
    }
    const lacking = lackingNumber(given, where, `a whole number from 0 to ${steps - 1}`);
    if (lacking) refuseAt(where, lacking);
    const day = readDay(given, where) + past;
    const calendar = calendarFor(clock, where, "is a date");
    const days = instantDays(calendar, steps);
    if (past ? day <= days[0] : day >= days[steps]) {
      refuseAt(where, `is ${given}, but ${spanText(calendar, steps)}. Move the outage, or remove it.`);
    }
    const step = Math.max(
      0,
      Math.min(
        steps - 1,
        days.findLastIndex((start) => start <= day),
      ),
    );
    return step + (day - days[step]) / (days[step + 1] - days[step]);
  });
  if (from >= to)
    refuseAt(path, `runs from ${outage.from} back to ${outage.to}. Across the year's end, give two outages.`);
  return [from, to];
}

/** The release that makes so many MWh in a step, or undefined if none does. */
export type ReleaseFor = (energy: number, step: number) => number | undefined;

export function releaseOf(
  { release }: DamDefinition,
  clock: Clock,
  path: Path,
  releaseFor: ReleaseFor,
): Dam["release"] {
  const limits = (given: ByStep, where: Path): number[] =>
    eachStep(given, clock, where, (amount, at, step) => {
      if (!isPower(amount)) return volumeOf(amount, at, { clock, step });
      const volume = releaseFor(energyOf(amount, at, clock, step), step);
      return (
        volume ??
        refuseAt(
          at,
          `is "${amount}", which the dam's \`production\` never reaches. Give a flow such as 40 m3/s, or correct \`production\`.`,
        )
      );
    });
  const outages = (release.outages ?? []).map((outage, index) => {
    const where = [...path, "outages", index];
    const [from, to] = extentOf(outage, clock, where);
    return { from, to, max: limits(outage.max ?? 0, [...where, "max"]) };
  });
  // Each part of a step counts by its length, at the lowest limit that holds during it.
  const max = limits(release.max, [...path, "max"]).map((usual, step) => {
    const inside = outages.flatMap(({ from, to }) => [from, to]).filter((time) => time > step && time < step + 1);
    const cuts = [step, ...inside.sort((a, b) => a - b), step + 1];
    return cuts.slice(1).reduce((sum, end, part) => {
      const lower = outages.filter(({ from, to }) => from < end && to > cuts[part]).map((outage) => outage.max[step]);
      return sum + (end - cuts[part]) * Math.min(usual, ...lower);
    }, 0);
  });
  return { min: byStep(release.min ?? 0, clock, [...path, "min"]), max };
}
