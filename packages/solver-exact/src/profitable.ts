// The search for a way to meet the constraints makes policies that care for nothing else. Where the constraints can only
// just be met, those may be all that it has. They are replaced by policies that count the gain as well, at multipliers
// so high that the gain only chooses among the safest releases.
import { isRatio } from "@headrace/core";
import { bestLottery, type Member, weakestPoint } from "./master";
import { type Column, dot, meets, NOISE, type Pool, scoreOf } from "./pool";

/** Multipliers start at this many times the gains at play, and grow by `GROWTH` while the gain still costs safety. */
const FIRST_RATIO = 4;
const GROWTH = 10;
/** Beyond this, rounding would hide the gain again. */
const LAST_RATIO = 1e11;
const ROUNDS_PER_CONSTRAINT = 8;

export const ignoresGain = ({ column }: Member): boolean => column.weights.gain === 0;

/** Members that meet the targets and seek gain, or undefined if none were found. `members` already meet them. */
export async function profitable(
  pool: Pool,
  members: readonly Member[],
  targets: readonly number[],
  randomize: boolean,
): Promise<Member[] | undefined> {
  const scores = pool.columns.map(({ expectedGain }) => expectedGain);
  const scale = Math.max(...scores.map(Math.abs), Math.max(...scores) - Math.min(...scores)) || 1;
  const seeking = pool.columns.filter(({ weights }) => weights.gain > 0);
  const toll = isRatio(pool.problem.criterion) ? pool.bound(targets).bound : 0;
  let ratio = FIRST_RATIO;

  /** Sweeps until the weighted sum of probabilities is at least `wanted`. */
  async function seek(direction: readonly number[], wanted: number): Promise<Column> {
    for (; ; ratio *= GROWTH) {
      const multipliers = direction.map((share) => ratio * scale * share);
      const column = await pool.aside({ gain: 1, multipliers, toll: Number.isFinite(toll) ? toll : 0 });
      seeking.push(column);
      if (dot(direction, column.probabilities) >= wanted - NOISE || ratio >= LAST_RATIO) return column;
    }
  }
  const single = (): Column | undefined =>
    seeking.filter((column) => meets(column, targets)).sort((a, b) => scoreOf(b) - scoreOf(a))[0];

  let direction = (members.find(ignoresGain) as Member).column.weights.multipliers;
  for (let round = 0; round < ROUNDS_PER_CONSTRAINT * targets.length; round++) {
    const { probabilities } = await seek(direction, dot(direction, targets));
    if (single()) break;
    const { margin, multipliers } = weakestPoint(seeking, targets);
    if (margin >= -NOISE && (randomize || members.length > 1)) break;
    // A lottery would do. For a single policy, lean towards the constraints that the latest one misses.
    const leaning = direction.map(
      (share, index) => share + (probabilities[index] < targets[index] - NOISE ? 1 / (round + 1) : 0),
    );
    const total = leaning.reduce((sum, share) => sum + share);
    direction = margin < -NOISE ? multipliers : leaning.map((share) => share / total);
  }
  const column = single();
  const alone = column && [{ column, weight: 1 }];
  return alone && !randomize ? alone : (bestLottery(seeking, targets) ?? alone);
}
