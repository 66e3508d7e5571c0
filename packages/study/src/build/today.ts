// Reads and checks what a study says of today: its step, its storages and the year so far.

import { capacityOf, type Dam, dateAt, dateToDay, floorOf, type Path } from "@headrace/core";
import type { PastStep } from "@headrace/simulator";
import type { StudyDefinition, TodayDefinition } from "../definition";
import { type Faults, refuseAt } from "../faults";
import { type Clock, calendarFor, readDay, spanText, stepOn } from "./clock";
import { findDam } from "./dams";
import { storageIn } from "./storages";

/** Two readings of one storage agree within this share of the lake. */
const GAUGE = 0.001;

export interface Today {
  step: number;
  /** By dam. */
  storage: number[];
  /** By step, with no gap from its first row up to today. Empty without a history. */
  past: (PastStep | undefined)[];
}

export const instantText = ({ calendar }: Clock, instant: number): string =>
  calendar ? `${dateAt(calendar, instant)} (step ${instant})` : `step ${instant}`;

function stepOf({ step, date }: TodayDefinition, clock: Clock, faults: Faults): number {
  const span = clock.calendar ? `: ${spanText(clock.calendar, clock.steps)}` : "";
  if (date === undefined) {
    if (step === undefined) return refuseAt(["today"], "needs a `step` or a `date`. Add the one to plan from.");
    return step < clock.steps
      ? step
      : refuseAt(["today", "step"], `is ${step}, but steps run from 0 to ${clock.steps - 1}${span}. Give one of them.`);
  }
  const path = ["today", "date"];
  const [day, calendar] = [readDay(date, path), calendarFor(clock, path, "is a date")];
  const found = stepOn(clock, date);
  if (typeof found === "string")
    return refuseAt(
      path,
      `is ${date}, but ${spanText(calendar, clock.steps)}. Give a date between the two, or move \`calendar.start\`.`,
    );
  if (step !== undefined && step !== found)
    refuseAt(path, `is ${date}, in step ${found}, but today.step is ${step}. Keep one of them.`);
  const start = dateAt(calendar, found);
  if (day > dateToDay(start)) {
    faults.warn(
      path,
      `is ${date}, but a plan starts between steps, and so on ${start}. Give the storages of that date, or use shorter steps.`,
    );
  }
  return found;
}

function pastOf({ history, rows }: TodayDefinition, step: number, clock: Clock, dams: readonly Dam[]): Today["past"] {
  const path = ["today", "history"];
  if (!rows) return history ? refuseAt(path, "has not been read. Open the study with `loadStudy` or `readStudy`.") : [];
  const past: Today["past"] = [];
  for (const [index, { step: at, ...row }] of rows.entries()) {
    const sound =
      at === rows[0].step + index &&
      [row.storage, row.inflow, row.release].every((list) => !list || list.length === dams.length);
    if (!sound)
      refuseAt(
        ["today", "rows", index],
        "does not follow the row before it with a value for each dam. Remove today.rows, and load the study again.",
      );
    for (const [dam, each] of dams.entries())
      checkRange(row.storage[dam], each, path, `has ${row.storage[dam]} hm3 on ${instantText(clock, at)}`);
    past[at] = row;
  }
  if (step > 0 && !past[step - 1]) {
    const span =
      rows.length > 0
        ? `runs from ${instantText(clock, rows[0].step)} to ${instantText(clock, rows[rows.length - 1].step)}`
        : "has no rows";
    refuseAt(
      path,
      `${span}, but today is ${instantText(clock, step)}. Give every step up to the one before today, or change \`today\`.`,
    );
  }
  return past;
}

function checkRange(volume: number, { name, storage }: Dam, path: Path, facts: string): void {
  const [least, most] = [floorOf({ storage }), capacityOf({ storage })];
  if (volume < least - 1e-9 || volume > most + 1e-9)
    refuseAt(path, `${facts}, but "${name}" holds from ${least} to ${most} hm3. Check the reading and its unit.`);
}

function storagesOf(
  given: TodayDefinition,
  step: number,
  past: Today["past"],
  clock: Clock,
  dams: readonly Dam[],
  faults: Faults,
): number[] {
  const { storage: stated = {} } = given;
  const when = instantText(clock, step);
  const strays = Object.keys(stated).filter(
    (name) =>
      findDam(
        name,
        dams.map((dam) => dam.name),
        ["today", "storage", name],
        faults,
      ) === undefined,
  );
  return dams.map((dam, index) => {
    const [path, recorded] = [["today", "storage", dam.name], past[step]?.storage[index]];
    const [least, most] = [floorOf(dam), capacityOf(dam)];
    if (!Object.hasOwn(stated, dam.name)) {
      if (recorded !== undefined || step === 0 || least === most || strays.length > 0)
        return recorded ?? dam.storage.initial;
      return refuseAt(path, `is missing. Add the storage on ${when}.`);
    }
    const volume = storageIn(stated[dam.name], path, dam);
    checkRange(volume, dam, path, `is ${volume} hm3 on ${when}`);
    if (recorded !== undefined && Math.abs(recorded - volume) > GAUGE * most)
      refuseAt(path, `is ${volume} hm3, but today.history has ${recorded} hm3 on ${when}. Correct one of them.`);
    return Math.max(least, Math.min(most, volume));
  });
}

/** Undefined for a study without `today`, and for one that is at fault. */
export function readToday(
  definition: StudyDefinition,
  clock: Clock | undefined,
  dams: readonly (Dam | undefined)[],
  faults: Faults,
): Today | undefined {
  const { today } = definition;
  if (!today || !clock || !faults.isSound("today") || dams.includes(undefined)) return undefined;
  return faults.attempt(() => {
    const step = stepOf(today, clock, faults);
    const past = pastOf(today, step, clock, dams as Dam[]);
    const storage = storagesOf(today, step, past, clock, dams as Dam[], faults);
    if (past.length > step + 1)
      faults.warn(
        ["today", "history"],
        `runs on past today, ${instantText(clock, step)}. Its later rows are left out.`,
      );
    return { step, storage, past: past.slice(0, step) };
  });
}
