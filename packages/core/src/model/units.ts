const CUBIC_FOOT = 0.3048 ** 3;

/** Cubic metres in one of each unit; for a flow, in each second. */
const UNITS = {
  "m3/s": { cubicMetres: 1, flow: true },
  "l/s": { cubicMetres: 1e-3, flow: true },
  cfs: { cubicMetres: CUBIC_FOOT, flow: true },
  hm3: { cubicMetres: 1e6, flow: false },
  m3: { cubicMetres: 1, flow: false },
  "acre-feet": { cubicMetres: 43_560 * CUBIC_FOOT, flow: false },
} as const;

export type WaterUnit = keyof typeof UNITS;

export const WATER_UNITS = Object.keys(UNITS) as readonly WaterUnit[];

/** Whether the unit is a volume for each second, rather than a volume. */
export const isFlow = (unit: WaterUnit): boolean => UNITS[unit].flow;

/** An amount in hm3. A flow runs for `days`, which a volume ignores. */
export function inHm3(amount: number, unit: WaterUnit, days: number): number {
  return (amount * UNITS[unit].cubicMetres * (isFlow(unit) ? 86_400 * days : 1)) / 1e6;
}
