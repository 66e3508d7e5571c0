import { daysIn, inHm3, isFlow, type Path, WATER_UNITS, type WaterUnit } from "@headrace/core";
import type { Amount, ByStep } from "../definition";
import { refuseAt } from "../faults";
import { lackingNumber } from "../lacking-number";
import { LARGEST } from "../schema/parts";
import { type Clock, calendarFor } from "./clock";

const SPELLINGS: Record<string, WaterUnit> = { "ft3/s": "cfs", "acre-ft": "acre-feet", "acre-foot": "acre-feet" };

export const NUMBER_AND_UNIT = /^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([a-z].*?)\s*$/i;

function unitOf(written: string): WaterUnit | undefined {
  // Only the litre has two cases: Mm3 and mm3 would differ.
  const name = written.replace(/\^?[3³]/, "3").replace(/^L/, "l");
  return WATER_UNITS.find((each) => each === name || each === SPELLINGS[name]);
}

export const isWaterText = (text: string): boolean => unitOf(NUMBER_AND_UNIT.exec(text)?.[2] ?? "") !== undefined;

function parse(text: string, path: Path): { amount: number; unit: WaterUnit } {
  const [, digits, written] = NUMBER_AND_UNIT.exec(text) ?? [];
  if (!written) {
    refuseAt(
      path,
      lackingNumber(text, path, "a number") ??
        `is "${text}". Write a number of hm3 with a decimal point and no quotes or separators, or add a unit, as in 4.5 m3/s.`,
    );
  }
  const unit = unitOf(written);
  if (!unit && path.includes("evaporation") && /^(mm|cm|m|in|inch|inches)(\/|$)/.test(written)) {
    refuseAt(
      path,
      `is "${text}", a depth, which needs the lake's area. Write {use: surface, depth: <mm a step>, area: [[<hm3>, <km2>], ...]}.`,
    );
  }
  if (!unit)
    return refuseAt(path, `is "${text}", in a unit that is not known. Choose from: ${WATER_UNITS.join(", ")}.`);
  if (!(Math.abs(Number(digits)) <= LARGEST)) refuseAt(path, `is "${text}". It must be at most ${LARGEST}.`);
  return { amount: Number(digits), unit };
}

export const isFlowText = (given: Amount, path: Path): boolean =>
  typeof given === "string" && isFlow(parse(given, path).unit);

/** In hm3. A flow runs for the true length of the step; without a step, only a volume will do. */
export function signedVolume(given: Amount, path: Path, during?: { clock: Clock; step: number }): number {
  if (typeof given === "number") return given;
  const { amount, unit } = parse(given, path);
  if (!isFlow(unit)) return inHm3(amount, unit, 0);
  if (!during) return refuseAt(path, `is "${given}", a flow. Give a volume, in hm3, m3 or acre-feet.`);
  return inHm3(amount, unit, daysIn(calendarFor(during.clock, path, `is the flow "${given}"`), during.step));
}

export function volumeOf(given: Amount, path: Path, during?: { clock: Clock; step: number }): number {
  const volume = signedVolume(given, path, during);
  return volume >= 0 ? volume : refuseAt(path, `is "${given}". It must be at least 0.`);
}

/** Reads one amount for each step, from one for all or a list. */
export function eachStep(
  given: ByStep,
  { steps }: Clock,
  path: Path,
  read: (amount: Amount, path: Path, step: number) => number,
): number[] {
  if (Array.isArray(given) && given.length !== steps) {
    refuseAt(path, `has ${given.length} values for ${steps} steps. Give one a step, or a single number.`);
  }
  return Array.from({ length: steps }, (_, step) =>
    Array.isArray(given) ? read(given[step], [...path, step], step) : read(given, path, step),
  );
}

/** One volume for each step. Each may be given as a flow. */
export const byStep = (given: ByStep, clock: Clock, path: Path): number[] =>
  eachStep(given, clock, path, (amount, where, step) => volumeOf(amount, where, { clock, step }));

/** The hm3 of an amount with a unit, such as "5 m3/s", over one step. Errors call it `name`. */
export const volumeInStep = (text: string, name: string, clock: Clock, step: number): number =>
  signedVolume(text, [name], { clock, step });
