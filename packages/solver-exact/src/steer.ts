// On the grid, a probability rises with its multiplier in jumps. On true volumes it rises far more smoothly, since the
// policy weighs releases between the nodes. Asking the grid for another probability therefore skips good policies, and
// where one constraint is amiss its multiplier is searched directly.
import type { Weights } from "@headrace/core";
import { rememberingRules } from "@headrace/core/tables";
import type { CalibrationOptions } from "@headrace/simulator";
import type { Member } from "./master";
import { type Column, type Pool, scoreOf } from "./pool";

/** The search ends at a surplus of probability that costs less than this share of the objective. It aims for half. */
const TOLERANCE = 5e-4;

/** However cheap a surplus is, the search aims for no more than this share of the chance of a miss. */
const MOST_SURPLUS = 0.03;

/** The grid's slope is taken over at least this share of the chance of a miss, to span its jumps. */
const SPAN = 0.1;

/** Strides along that slope, until the probability wanted lies between two tries. */
const STRIDES = [1, 3, 9];

/** A try keeps this share of the interval away from its ends, so that the interval shrinks. */
const INSET = 0.15;

/** Multipliers that differ by less than this share have a true jump between them. */
const NARROW = 2e-4;

/**
 * A ramp ties a year to its first release, so a wide jump is mostly one choice of the first step. That step then keeps
 * the lower multiplier, and the search goes on for the later steps, from these factors on it.
 */
const BEYOND_JUMP = [1.03, 1.1, 1.4, 2];

interface Point {
  column: Column;
  multiplier: number;
  probability: number;
}

/** The one constraint that is amiss, if the plan is a single policy that pays for it. */
function amissOf(members: readonly Member[], gaps: readonly number[]): number | undefined {
  const { gain, multipliers } = members[0].column.weights;
  const amiss = gaps.flatMap((gap, index) => (gap === 0 ? [] : [index]));
  return members.length === 1 && gain === 1 && amiss.length === 1 && multipliers[amiss[0]] > 0 ? amiss[0] : undefined;
}

/** The rise of multiplier for a unit of probability, by the sweeps made so far. A distant sweep overstates it. */
function slopeAt({ columns }: Pool, from: Column, index: number): number {
  const probability = from.probabilities[index];
  const slopes = columns.flatMap(({ weights, probabilities }) => {
    const change = probabilities[index] - probability;
    const apart = weights.gain === 1 && Math.abs(change) > SPAN * (1 - probability);
    return apart ? [(weights.multipliers[index] - from.weights.multipliers[index]) / change] : [];
  });
  return Math.min(...slopes.filter((slope) => slope > 0));
}

/** Searches the multiplier by the probabilities measured. Where it cannot, it leaves the choice to `otherwise`. */
export function steering<Plan extends { members: readonly Member[] }>(
  pool: Pool,
  planAt: (weights: Weights, opening?: Column) => Promise<Plan>,
  otherwise: CalibrationOptions<Plan>["adjust"],
): CalibrationOptions<Plan>["adjust"] {
  /** By the other multipliers. */
  const tried = new Map<string, Point[]>();
  const strides = [...STRIDES];
  const factors = [...BEYOND_JUMP];
  let opening: Column | undefined;
  return async (latest, gaps, measured) => {
    const index = amissOf(latest.members, gaps);
    if (index === undefined) return otherwise(latest, gaps, measured);
    const { column } = latest.members[0];
    const { weights } = column;
    const here = {
      column,
      multiplier: weights.multipliers[index],
      probability: measured.constraints[index].probability,
    };
    const others = weights.multipliers.with(index, -1);
    const points = tried.get(others.join()) ?? [];
    // Multipliers that pull against each other must rise together, which the grid sees to.
    if (gaps[index] > 0 && points.length === 0 && others.some((multiplier) => multiplier > 0))
      return otherwise(latest, gaps, measured);
    tried.set(others.join(), points);
    points.push(here);
    points.sort((a, b) => a.multiplier - b.multiplier);
    const wanted = here.probability + gaps[index];
    const cheap = (TOLERANCE * Math.abs(scoreOf(column))) / here.multiplier;
    const aim = wanted + Math.min(MOST_SURPLUS * (1 - wanted), cheap / 2);
    const at = (multiplier: number): Promise<Plan> =>
      planAt({ ...weights, multipliers: weights.multipliers.with(index, multiplier) }, opening);

    const enough = points.findIndex(({ probability }) => probability >= wanted);
    if (enough >= 0 && points[enough].probability - wanted < cheap) return undefined;
    if (enough > 0) {
      const [low, high] = [points[enough - 1], points[enough]];
      const width = high.multiplier - low.multiplier;
      if (width < NARROW * high.multiplier) {
        if (opening || rememberingRules(pool.problem).length === 0) return undefined;
        opening = low.column;
        tried.set(others.join(), [low]);
        return at(low.multiplier * (factors.shift() ?? 1));
      }
      const share = (aim - low.probability) / (high.probability - low.probability);
      return at(low.multiplier + width * Math.max(INSET, Math.min(1 - INSET, share)));
    }
    if (opening && enough < 0 && factors.length > 0) return at(here.multiplier * (factors.shift() ?? 1));
    const change = (strides.shift() ?? Infinity) * slopeAt(pool, column, index) * (aim - here.probability);
    return Number.isFinite(change) && here.multiplier + change > 0
      ? at(here.multiplier + change)
      : otherwise(latest, gaps, measured);
  };
}
