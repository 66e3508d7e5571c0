// Minimisers for a convex, piecewise linear function. Neither can count on a descent at every step, so the caller
// keeps the best point that it has been asked about.

export interface Point {
  at: Float64Array;
  value: number;
  gradient: Float64Array;
}

/** Gives undefined once no more evaluations may be spent. */
export type Oracle = (at: Float64Array) => Promise<Point | undefined>;

const MEMORY = 30;
const LINE_TRIALS = 12;
const RESTARTS = 3;

/** It stops when this many steps together gain less than the tolerance. */
const PATIENCE = 15;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

function along(from: Float64Array, distance: number, direction: Float64Array): Float64Array {
  const to = new Float64Array(from.length);
  for (let index = 0; index < to.length; index++) to[index] = from[index] + distance * direction[index];
  return to;
}

/** A step, and the change of gradient that it brought. */
type Pair = { moved: Float64Array; turned: Float64Array; curvature: number };

/** The two-loop recursion. */
function direction(gradient: Float64Array, pairs: readonly Pair[], scale: number): Float64Array {
  let result: Float64Array = gradient.map((slope) => -slope);
  const shares = pairs.toReversed().map(({ moved, turned, curvature }) => {
    const share = dot(moved, result) / curvature;
    result = along(result, -share, turned);
    return share;
  });
  result = result.map((part) => part * scale);
  for (const [index, { moved, turned, curvature }] of pairs.entries()) {
    result = along(result, shares[pairs.length - 1 - index] - dot(turned, result) / curvature, moved);
  }
  return result;
}

/** Bisects for the weak Wolfe conditions, which can be met across a kink. Falls back on the last decrease, if any. */
async function lineSearch(oracle: Oracle, from: Point, heading: Float64Array): Promise<Point | undefined> {
  const slope = dot(from.gradient, heading);
  let [low, high, distance] = [0, Infinity, 1];
  let found: Point | undefined;
  for (let trial = 0; trial < LINE_TRIALS && slope < 0; trial++) {
    const point = await oracle(along(from.at, distance, heading));
    if (!point) break;
    if (point.value > from.value + 1e-4 * distance * slope) high = distance;
    else {
      [found, low] = [point, distance];
      if (dot(point.gradient, heading) >= 0.9 * slope) break;
    }
    distance = high === Infinity ? 3 * distance : low === 0 ? high / 3 : (low + high) / 2;
  }
  return found;
}

/** Limited-memory BFGS. `reach` is the length of its first step, and `tolerance` a share of the value. */
export async function lbfgs(oracle: Oracle, start: Point, reach: number, tolerance: number): Promise<void> {
  let point = start;
  let pairs: Pair[] = [];
  let scale = reach / (Math.sqrt(dot(start.gradient, start.gradient)) || 1);
  const values = [start.value];
  for (let restarts = 0; restarts <= RESTARTS; ) {
    const next = await lineSearch(oracle, point, direction(point.gradient, pairs, scale));
    if (!next) {
      // The point is on a kink. A short step along its gradient leaves it, at a cost that the best point is spared.
      const shifted = await oracle(along(point.at, -scale / 10, point.gradient));
      if (!shifted) return;
      [point, pairs] = [shifted, []];
      restarts++;
      continue;
    }
    const [moved, turned] = [along(next.at, -1, point.at), along(next.gradient, -1, point.gradient)];
    const curvature = dot(moved, turned);
    if (curvature > 0) {
      pairs = [...pairs.slice(1 - MEMORY), { moved, turned, curvature }];
      scale = curvature / dot(turned, turned);
    }
    point = next;
    values.push(Math.min(next.value, values[values.length - 1]));
    const earlier = values.at(-1 - PATIENCE);
    if (earlier !== undefined && earlier - values[values.length - 1] <= tolerance * Math.abs(next.value)) return;
  }
}

/** Steps of one fixed size against the gradient. */
export async function gradientSteps(oracle: Oracle, start: Point, step: number): Promise<void> {
  for (let point: Point | undefined = start; point?.gradient.some((slope) => slope !== 0); ) {
    point = await oracle(along(point.at, -step, point.gradient));
  }
}
