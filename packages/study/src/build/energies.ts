import { daysIn, type Path } from "@headrace/core";
import type { Amount, ByStep } from "../definition";
import { refuseAt } from "../faults";
import { lackingNumber } from "../lacking-number";
import { eachStep, NUMBER_AND_UNIT } from "./amounts";
import { type Clock, calendarFor } from "./clock";

const POWERS: Record<string, number> = { kW: 1e-3, MW: 1, GW: 1e3 };
const ENERGIES: Record<string, number> = { kWh: 1e-3, MWh: 1, GWh: 1e3, TWh: 1e6 };

export const isPower = (given: Amount): boolean => Object.hasOwn(POWERS, NUMBER_AND_UNIT.exec(`${given}`)?.[2] ?? "");

/** In MWh. A power runs for the true length of the step. */
export function energyOf(given: Amount, path: Path, clock: Clock, step: number): number {
  if (typeof given === "number") return given;
  const [, digits, unit = ""] = NUMBER_AND_UNIT.exec(given) ?? [];
  if (!(isPower(given) || Object.hasOwn(ENERGIES, unit)) || !(Number(digits) >= 0 && Number(digits) < Infinity))
    refuseAt(
      path,
      lackingNumber(given, path, "a number") ??
        `is "${given}". Write a number of MWh that is at least 0, or add a unit: ${Object.keys({ ...POWERS, ...ENERGIES }).join(", ")}.`,
    );
  if (!isPower(given)) return Number(digits) * ENERGIES[unit];
  return Number(digits) * POWERS[unit] * 24 * daysIn(calendarFor(clock, path, `is the power "${given}"`), step);
}

export const energiesOf = (given: ByStep, clock: Clock, path: Path): number[] =>
  eachStep(given, clock, path, (amount, where, step) => energyOf(amount, where, clock, step));
