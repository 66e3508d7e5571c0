// Outcomes are ranked, cut into bands of chance, and each band is replaced by its mean. That keeps the mean of every
// value, and the mean of all that lies below each cut. Bands are narrowest at both ends, where droughts and floods are.

import type { OutcomeBlock } from "@headrace/core";
import { sum } from "../sum";

interface Point {
  /** What the outcomes are ranked by. */
  rank: number;
  values: readonly number[];
  weight: number;
}

function banded(points: readonly Point[], count: number, keepLowest: boolean): Omit<Point, "rank">[] {
  const sorted = points.toSorted((a, b) => a.rank - b.rank);
  const kept = keepLowest && count > 1 ? sorted.splice(0, 1) : [];
  const [bands, total] = [count - kept.length, sum(sorted.map(({ weight }) => weight))];
  const cut = (band: number): number => (total * (1 - Math.cos((Math.PI * band) / bands))) / 2;
  const means = Array.from({ length: bands }, (_, band) => {
    const [from, to] = [cut(band), cut(band + 1)];
    let reached = 0;
    const parts = sorted.flatMap(({ values, weight }) => {
      const inside = Math.min(to, reached + weight) - Math.max(from, reached);
      reached += weight;
      return inside > 0 ? [{ values, share: inside / (to - from) }] : [];
    });
    // Counted from one of the band's own values, so that a value that does not vary stays as it is.
    const values = parts[0].values.map(
      (base, index) => base + sum(parts.map((part) => part.share * (part.values[index] - base))),
    );
    return { values, weight: to - from };
  });
  return [...kept, ...means];
}

/** The driest outcome stays as it is. */
export function fewerInflows(inflows: OutcomeBlock["inflows"], most: number): OutcomeBlock["inflows"] {
  if (inflows.length <= most) return inflows;
  const points = inflows.map(({ volumes, weight }) => ({ rank: sum(volumes), values: volumes, weight }));
  return banded(points, most, true).map(({ values, weight }) => ({ volumes: values, weight }));
}

export function fewerPrices(prices: OutcomeBlock["prices"], most: number): OutcomeBlock["prices"] {
  if (prices.length <= most) return prices;
  const points = prices.map(({ price, weight }) => ({ rank: price, values: [price], weight }));
  return banded(points, most, false).map(({ values: [price], weight }) => ({ price, weight }));
}

/** For blocks that each hold one inflow and its price. */
export function fewerPairs(blocks: OutcomeBlock[], most: number): OutcomeBlock[] {
  if (blocks.length <= most) return blocks;
  const points = blocks.map(({ inflows: [{ volumes, weight }], prices: [{ price }] }) => ({
    rank: sum(volumes),
    values: [price, ...volumes],
    weight,
  }));
  return banded(points, most, true).map(({ values: [price, ...volumes], weight }) => ({
    inflows: [{ volumes, weight }],
    prices: [{ price, weight: 1 }],
  }));
}
