/** Clears rounding noise, so that 0.1 + 0.2 meets a level of 0.3. It moves a volume by far less than a litre. */
export function tidy(volume: number): number {
  const round = Math.round(volume * 1e9) / 1e9;
  return Math.abs(round - volume) <= 1e-11 + 1e-14 * Math.abs(volume) ? round : volume;
}
