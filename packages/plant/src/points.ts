import type { PlantContext } from "@headrace/core";

export type Points = readonly (readonly number[])[];

/** The schema of a list of pairs. */
export const pairs = {
  type: "array",
  minItems: 1,
  items: { type: "array", minItems: 2, maxItems: 2, items: { type: "number" } },
} as const;

export const positivePairs = { ...pairs, items: { ...pairs.items, items: { type: "number", minimum: 0 } } } as const;

export function checkRising(points: Points, option: string, what: string, { refuse }: PlantContext): void {
  points.forEach(([volume], index) => {
    if (index > 0 && volume <= points[index - 1][0]) {
      refuse(
        [option, index],
        `has a ${what} of ${volume} hm3, after one of ${points[index - 1][0]}. List the points by rising ${what}.`,
      );
    }
  });
}

/** Linear between points. The end pieces go on, since a grid may reach a little past capacity. */
export function through(points: Points): (volume: number) => number {
  if (points.length === 1) return () => points[0][1];
  return (volume) => {
    let left = 0;
    for (let right = points.length - 1; right - left > 1; ) {
      const middle = (left + right) >> 1;
      if (points[middle][0] <= volume) left = middle;
      else right = middle;
    }
    const [from, low] = points[left];
    const [to, high] = points[left + 1];
    return low + ((high - low) * (volume - from)) / (to - from);
  };
}

/** Reads an option whose points must span every storage that the dam can have. */
export function byStorage(points: Points, option: string, context: PlantContext): (storage: number) => number {
  checkRising(points, option, "storage", context);
  const [floor, capacity] = [Math.min(...context.dam.storage.min), Math.max(...context.dam.storage.max)];
  const [first, last] = [points[0][0], points[points.length - 1][0]];
  if (Math.max(first - floor, capacity - last) > 1e-9 * Math.max(1, capacity)) {
    context.refuse(
      option,
      `runs from ${first} to ${last} hm3, and the storage from ${floor} to ${capacity}. Add points to span it.`,
    );
  }
  return through(points);
}
