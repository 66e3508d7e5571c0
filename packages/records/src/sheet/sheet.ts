/** A text file or a workbook's sheet, as trimmed cells. Row k is line k + 1. */
export interface Sheet {
  name?: string;
  /** A space stands for any run of spaces. A workbook has none. */
  separator?: string;
  rows: string[][];
}

/** At most `count` items, from all over a list. The uneven stride keeps it from falling in with a cycle. */
export function sampleOf<Item>(items: readonly Item[], count: number): readonly Item[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, k) => items[Math.floor(((k + ((k * 0.618) % 1)) * items.length) / count)]);
}

/** The most frequent item; the first of them in a tie. */
export function commonest<Item>(items: Iterable<Item>): Item | undefined {
  const counts = new Map<Item, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  let best: [Item, number] | undefined;
  for (const entry of counts) if (!best || entry[1] > best[1]) best = entry;
  return best?.[0];
}
