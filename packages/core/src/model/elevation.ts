import type { Dam } from "./dam";

/** Straight between the points, and undefined outside them. `from` is which of a point's two numbers is given. */
function along(points: Dam["elevation"], from: 0 | 1, given: number): number | undefined {
  const slack = 1e-9 * Math.max(1, Math.abs(given));
  const next = points?.findIndex((point, index) => index > 0 && point[from] >= given - slack) ?? -1;
  if (!points || next < 0 || given < points[0][from] - slack) return undefined;
  const [low, high] = [points[next - 1], points[next]];
  return low[1 - from] + ((high[1 - from] - low[1 - from]) * (given - low[from])) / (high[from] - low[from]);
}

/** The height of the water at a storage, in metres, if the dam's `elevation` covers it. */
export const metresAt = ({ elevation }: Pick<Dam, "elevation">, storage: number): number | undefined =>
  along(elevation, 0, storage);

export const storageAtMetres = ({ elevation }: Pick<Dam, "elevation">, metres: number): number | undefined =>
  along(elevation, 1, metres);
