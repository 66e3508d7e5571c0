import { isWithin } from "@headrace/core/tables";
import { needAxis, spanOf, strideOf, type Targets } from "./axis";
import { GAIN_NOISE, type Settings, type ViabilityModel } from "./model";
import { type Keep, sweepSize } from "./sweep";

/** What refining may spend by itself. `solver.limits`, or a tolerance of 0, lifts it. */
const ALLOWANCE = { memory: 600, operations: 6e10 };

/** Work so small that a grid which rounds nothing is taken at once. */
const TRIFLING = { memory: 100, operations: 5e8 };

export interface Spacings {
  /** About this many points across the widest window. */
  forPoints(points: number): number;
  /** The nearest to `wanted` that can be afforded, and never finer than the spacing that rounds nothing. */
  nearest(wanted: number): number;
}

export function spacings(
  model: ViabilityModel,
  targets: Targets,
  keep: Keep,
  { limits }: Settings,
  unsparing = false,
): Spacings {
  const { unit } = model;
  const span = Math.max(spanOf(model, targets), strideOf(model)) || 1;
  const fits = (spacing: number, allowed: Settings["limits"]): boolean =>
    isWithin(sweepSize(model, needAxis(model, targets, 0, spacing), keep), allowed);
  function nearest(wanted: number): number {
    if (unit > 0 && fits(unit, TRIFLING) && fits(unit, limits)) return unit;
    let spacing = Math.max(wanted, unit, span * 1e-9, 1000 * GAIN_NOISE);
    while (spacing < span && !fits(spacing, { ...(unsparing ? {} : ALLOWANCE), ...limits })) spacing *= 1.2;
    return unit > 0 ? unit * Math.ceil(spacing / unit - 1e-9) : spacing;
  }
  return { nearest, forPoints: (points) => nearest(span / points) };
}
