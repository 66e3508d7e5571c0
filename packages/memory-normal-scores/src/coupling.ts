// Joins the regimes of two steps by a Gaussian copula. For scores with the correlation sin(a), the chance that one is under
// h and the other under k is that of independent scores, plus the integral from 0 to a of
//
//   exp(-(h^2 + k^2 - 2 h k sin(u)) / (2 cos(u)^2)) / (2 pi)  du.
//
// The integral is carried on until the regimes have the correlation wanted. Each step keeps its own chances throughout.
import { sumSimple } from "simple-statistics";
import { nearestWith } from "./bands";
import { densityAt, scoreAt } from "./normal";

const SLICES = 200;

/** A step's regimes on the axis of scores. */
interface Axis {
  /** Between regimes: the chance of being under, the score, and how far the regimes' mean score rises there. */
  under: number[];
  cuts: number[];
  rises: number[];
  /** Of the regimes' mean scores. */
  deviation: number;
}

function axisOf(chances: readonly number[]): Axis {
  const under = chances.slice(1).map((_, regime) => sumSimple(chances.slice(0, regime + 1)));
  const cuts = under.map(scoreAt);
  const densities = [0, ...cuts.map(densityAt), 0];
  const own = chances.map((chance, regime) => (densities[regime] - densities[regime + 1]) / chance);
  const means = chances.map((_, regime) => own[nearestWith(chances, regime)]);
  const deviation = Math.sqrt(sumSimple(chances.map((chance, regime) => chance * means[regime] ** 2)));
  return { under, cuts, rises: cuts.map((_, regime) => means[regime + 1] - means[regime]), deviation };
}

/** By pair of cuts, how much likelier it is to be under both than if the steps were independent. */
function excessOf(from: Axis, to: Axis, correlation: number): Float64Array {
  const width = to.cuts.length;
  const [excess, slice] = [0, 0].map(() => new Float64Array(from.cuts.length * width));
  let lacking = correlation * from.deviation * to.deviation;
  for (let index = 0; index < SLICES && lacking > 0; index++) {
    const sine = Math.sin(((index + 0.5) / SLICES) * (Math.PI / 2));
    let covariance = 0;
    for (let entry = 0; entry < slice.length; entry++) {
      const row = Math.floor(entry / width);
      const h = from.cuts[row];
      const k = to.cuts[entry % width];
      slice[entry] = Number.isFinite(h * k)
        ? Math.exp(-(h * h + k * k - 2 * h * k * sine) / (2 - 2 * sine * sine)) / (4 * SLICES)
        : 0;
      covariance += slice[entry] * from.rises[row] * to.rises[entry % width];
    }
    const share = Math.min(1, lacking / covariance);
    for (let entry = 0; entry < slice.length; entry++) excess[entry] += share * slice[entry];
    lacking -= covariance;
  }
  return excess;
}

/** Chances under this are the integral's rounding. */
const NEGLIGIBLE = 1e-7;

/** transitions[regime before][regime], between steps whose regimes have these chances. */
export function transitionsOf(before: readonly number[], after: readonly number[], correlation: number): number[][] {
  const [from, to] = [axisOf(before), axisOf(after)];
  const excess = excessOf(from, to, correlation);
  const at = (row: number, column: number): number =>
    row < 0 || column < 0 || row >= from.cuts.length || column >= to.cuts.length
      ? 0
      : excess[row * to.cuts.length + column];
  return before.map((_, regime) => {
    const row = nearestWith(before, regime);
    const joint = after.map((chance, column) => {
      const both =
        before[row] * chance + at(row, column) - at(row - 1, column) - at(row, column - 1) + at(row - 1, column - 1);
      return chance > 0 && both > NEGLIGIBLE * before[row] ? both : 0;
    });
    const total = sumSimple(joint);
    return joint.map((chance) => chance / total);
  });
}
