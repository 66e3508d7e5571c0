import type { Sample } from "@headrace/core";
import { sumSimple } from "simple-statistics";
import { scoreAt } from "./normal";

/** Totals that differ by less than this share are a tie. */
const NOISE = 1e-9;

/** The years of one step that have the same total. */
export interface Rank {
  total: number;
  samples: Sample[];
  /** Equal totals share the mean of their scores, so that a dry month is not taken for the driest on record. */
  score: number;
}

/** Lowest first. Of n years, the i-th has the normal score of i / (n + 1). */
export function ranksOf(samples: readonly Sample[]): Rank[] {
  const sorted = samples
    .map((sample) => ({ sample, total: sumSimple([...sample.values]) }))
    .sort((a, b) => a.total - b.total);
  const ranks: Rank[] = [];
  for (const [place, { sample, total }] of sorted.entries()) {
    const last = ranks.at(-1);
    const tied = last !== undefined && total - last.total <= NOISE * Math.abs(total);
    const rank = tied ? last : { total, samples: [], score: 0 };
    if (!tied) ranks.push(rank);
    rank.samples.push(sample);
    rank.score += (scoreAt((place + 1) / (sorted.length + 1)) - rank.score) / rank.samples.length;
  }
  return ranks;
}
