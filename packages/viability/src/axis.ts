import { WIDE_BLOCK } from "@headrace/kernels";
import { GAIN_NOISE, type ViabilityModel } from "./model";

/** The gains still needed at which chances are tabulated: origin + (first[t] + n) * spacing, for n under count[t]. */
export type NeedAxis = { origin: number; spacing: number; first: number[]; count: number[] };

/** Rounding gains down gives a chance that a policy achieves; rounding them up gives a bound. */
export type Rounding = "down" | "up";

/** The targets that a sweep answers from the initial storage. Infinite ends also cover every state of every instant. */
export interface Targets {
  least: number;
  most: number;
}

/** Below the window every need is as good as met or cannot occur, and above it none can be met or occur. */
function windowAt({ past, future }: ViabilityModel, { least, most }: Targets, instant: number): [number, number] {
  const clamp = (need: number): number => Math.max(future.least[instant], Math.min(future.most[instant], need));
  return [clamp(least - past.most[instant]), clamp(most - past.least[instant])];
}

/** The width of the widest window. */
export function spanOf(model: ViabilityModel, targets: Targets): number {
  return Math.max(
    ...model.future.most.map((_, instant) => windowAt(model, targets, instant)).map(([low, high]) => high - low),
  );
}

/** The most that one step's gain can move the need. */
export function strideOf({ past }: ViabilityModel): number {
  return Math.max(...past.most.map((most, instant) => most - past.least[instant]));
}

export function needAxis(model: ViabilityModel, targets: Targets, origin: number, spacing: number): NeedAxis {
  // Rounding moves a need by up to one node a step, before this instant and after it.
  const margin = model.steps.length + 1;
  const windows = model.future.most.map((_, instant) => windowAt(model, targets, instant));
  const first = windows.map(([low]) => Math.floor((low - origin) / spacing) - margin);
  const count = windows.map(([, high], instant) => {
    const nodes = Math.ceil((high - origin) / spacing) + margin - first[instant] + 1;
    return WIDE_BLOCK * Math.ceil(nodes / WIDE_BLOCK);
  });
  return { origin, spacing, first, count };
}

/** A gain in nodes. */
export function nodesOf({ spacing }: NeedAxis, gain: number, rounding: Rounding): number {
  const noise = Math.min(GAIN_NOISE / spacing, 1e-3);
  return (rounding === "down" ? Math.floor(gain / spacing + noise) : Math.ceil(gain / spacing - noise)) + 0;
}

/** The chance at a storage position and a need node. A forfeit standing has an empty table. */
export function chanceAt(
  { first, count }: NeedAxis,
  instant: number,
  table: Float32Array,
  position: number,
  need: number,
): number {
  const entry = Math.max(0, need - first[instant]);
  if (table.length === 0 || entry >= count[instant]) return 0;
  const node = Math.floor(position);
  const low = table[node * count[instant] + entry];
  return node === position
    ? low
    : Math.fround(low + (position - node) * (table[(node + 1) * count[instant] + entry] - low));
}
