// Closes in on an answer from both sides, with finer gain grids until the two are near enough.
import { formatPercent, HeadraceError } from "@headrace/core";
import { needAxis, type Targets } from "./axis";
import type { Settings, ViabilityModel } from "./model";
import { spacings } from "./spacing";
import { createSweeper, floatError, type Sweeper, sweep } from "./sweep";

export const FIRST_POINTS = 1000;
const REFINEMENTS = 4;

export interface Precision {
  tolerance: number;
  /** Fixes the spacing. */
  gainStep?: number;
}

export interface Bracket {
  /** Holds the tables of the last sweep, which rounded down. */
  sweeper: Sweeper;
  gain: number;
  need: number;
  low: number;
  high: number;
  /** Whether the two are within the tolerance. */
  closed: boolean;
  sweeps: number;
}

type Chances = (need: number) => number;

interface Round {
  sweeper: Sweeper;
  lower: Chances;
  upper: Chances;
  sweeps: number;
}

async function round(
  model: ViabilityModel,
  targets: Targets,
  origin: number,
  spacing: number,
  settings: Settings,
): Promise<Round> {
  const sweeper = createSweeper(model, needAxis(model, targets, origin, spacing), "policy", settings);
  const rounded = spacing === model.unit ? undefined : await sweep(sweeper, "up", settings);
  const lower = await sweep(sweeper, "down", settings);
  const error = 1 + floatError(model);
  return { sweeper, lower, upper: (need) => Math.min(1, error * (rounded ?? lower)(need)), sweeps: rounded ? 2 : 1 };
}

/** The best chance of a gain. */
export async function bracketChance(
  model: ViabilityModel,
  gain: number,
  { tolerance, gainStep }: Precision,
  settings: Settings,
): Promise<Bracket> {
  // Beyond these ends every target has the same answer, and a huge one would lose the nodes to rounding.
  const reach = Math.abs(model.future.most[0]) + Math.abs(model.future.least[0]) + 1;
  const origin = Math.max(model.future.least[0] - reach, Math.min(model.future.most[0] + reach, gain));
  const targets = { least: origin, most: origin };
  const { forPoints, nearest } = spacings(model, targets, "policy", settings, tolerance === 0);
  let spacing = gainStep ?? forPoints(FIRST_POINTS);
  for (let refinement = 0, sweeps = 0; ; refinement++) {
    const result = await round(model, targets, origin, spacing, settings);
    sweeps += result.sweeps;
    const [low, high] = [result.lower(0), result.upper(0)];
    const closed = high - low <= tolerance || spacing === model.unit;
    const finer =
      closed || gainStep || refinement === REFINEMENTS ? spacing : nearest((0.8 * spacing * tolerance) / (high - low));
    if (finer > 0.95 * spacing) return { sweeper: result.sweeper, gain, need: 0, low, high, closed, sweeps };
    spacing = finer;
  }
}

/** The last node of the first instant whose chance reaches a probability, or one before the first. */
export function lastReaching({ axis }: Sweeper, chances: Chances, probability: number): number {
  let need = axis.first[0] + axis.count[0] - 1;
  while (need >= axis.first[0] && chances(need) < probability) need--;
  return need;
}

/** The largest gain that is viable at a probability. The tolerance is a share of that gain. */
export async function bracketGain(
  model: ViabilityModel,
  probability: number,
  { tolerance, gainStep }: Precision,
  settings: Settings,
): Promise<Bracket> {
  let targets: Targets = { least: model.future.least[0], most: model.future.most[0] };
  let spacing = spacings(model, targets, "policy", settings).forPoints(FIRST_POINTS);
  for (let refinement = 0, sweeps = 0; ; refinement++) {
    const result = await round(model, targets, 0, spacing, settings);
    const { sweeper, lower, upper } = result;
    sweeps += result.sweeps;
    // A chance of exactly the probability must count, whichever way 32 bits have rounded it.
    const need = lastReaching(sweeper, lower, probability * (1 - Math.min(1e-6, floatError(model))));
    if (need < sweeper.axis.first[0]) {
      const message = `The constraints can hold together in at most ${formatPercent(lower(-Infinity))} of years; ${formatPercent(probability)} was asked. Lower \`probability\` or ease the levels.`;
      throw new HeadraceError("infeasible", [{ path: ["solver", "probability"], message }]);
    }
    const whole =
      spacing === model.unit &&
      model.finalValues.every((value) => Math.abs(value / spacing - Math.round(value / spacing)) < 1e-9);
    const low = need * spacing;
    const high = whole ? low : (Math.max(need, lastReaching(sweeper, upper, probability)) + 1) * spacing;
    const allowed = tolerance * Math.max(Math.abs(low), Math.abs(high));
    const closed = high - low <= allowed;
    targets = { least: low, most: high };
    const wanted =
      gainStep ??
      (closed
        ? spacing
        : spacings(model, targets, "policy", settings, tolerance === 0).nearest(
            (0.8 * spacing * allowed) / (high - low),
          ));
    if (wanted === spacing || (!gainStep && (wanted > 0.95 * spacing || refinement === REFINEMENTS))) {
      return { sweeper, gain: low, need, low, high, closed, sweeps };
    }
    spacing = wanted;
  }
}
