import { DAY } from "./time/days";
import type { Spans } from "./time/spans";

/** Sorts the time from one day up to another by its value, cuts it into equal blocks, and gives their means, the highest first. */
export function blockMeans(
  { starts, lengths, values }: Spans,
  from: number,
  to: number,
  count: number,
): number[] | undefined {
  const inside: { value: number; length: number }[] = [];
  for (let k = 0; k < starts.length; k++) {
    const length = Math.min(starts[k] + lengths[k], to * DAY) - Math.max(starts[k], from * DAY);
    if (length > 0) inside.push({ value: values[k], length });
  }
  if (inside.length === 0) return undefined;
  const size = inside.reduce((sum, { length }) => sum + length, 0) / count;
  const means = new Array<number>(count).fill(0);
  let start = 0;
  for (const { value, length } of inside.sort((a, b) => b.value - a.value)) {
    for (let block = Math.floor(start / size); block < count && block * size < start + length; block++)
      means[block] += (value * (Math.min(start + length, (block + 1) * size) - Math.max(start, block * size))) / size;
    start += length;
  }
  return means;
}
