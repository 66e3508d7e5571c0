// A gain that depends on one volume enters a programme as straight pieces with falling slopes, which lie on or above it.
// Between two nodes a concave function rises over its chord by at most twice what it does at the middle, and a convex one
// not at all. So each node is lifted by that much, and the least concave function over the lifted nodes is taken.
import type { Curve } from "./lp/form";

export interface Term {
  at(volume: number): number;
  /** It is concave or convex between these. Left out, nothing is known of it, and it is sampled more closely. */
  breaks?: readonly number[];
  /** It is multiplied by the price. */
  priced?: boolean;
  /** A parabola rises over a chord by just what it does at the middle. */
  parabola?: boolean;
}

export interface Range {
  from: number;
  to: number;
  /** Above this the volume is rare, and the pieces grow longer. */
  usual?: number;
}

const BLIND_PIECES = 16;
const MOST_PIECES = 400;
const FURTHER_PIECES = 4;
const MOST_SPLITS = 16;
/** A rare piece may be this share of its distance from the usual volumes. */
const RARE_WIDTH = 0.6;

/** How far a term can be over its chord; negative where it is under it. */
function bulge(term: Term, low: number, high: number): number {
  const [left, middle, right] = [term.at(low), term.at((low + high) / 2), term.at(high)];
  const over = middle - (left + right) / 2;
  return Math.abs(over) <= 1e-13 * (Math.abs(left) + Math.abs(right)) ? 0 : over * (term.parabola ? 1 : 2);
}

/** Up to the price `dearest`, pieces between these nodes are within `tolerance` of the terms wherever those are concave. */
export function nodesOf(
  terms: readonly Term[],
  { from, to, usual = to }: Range,
  dearest: number,
  tolerance: number,
): number[] {
  if (to <= from) return [from];
  const blind = terms.some(({ breaks }) => !breaks)
    ? Array.from({ length: BLIND_PIECES }, (_, piece) => from + ((Math.min(to, usual) - from) * piece) / BLIND_PIECES)
    : [];
  const rare: number[] = [];
  for (let beyond = Math.max(usual - from, 1e-3 * (to - from)) / 8; usual + beyond < to; beyond *= 1 + RARE_WIDTH)
    rare.push(usual + beyond);
  const inside = [usual, ...rare, ...blind, ...terms.flatMap(({ breaks = [] }) => breaks)].filter(
    (node) => node > from && node < to,
  );
  const corners = [...new Set([from, ...inside, to])].sort((a, b) => a - b);
  const errorOf = (low: number, high: number): number =>
    terms.reduce((sum, term) => sum + Math.abs(bulge(term, low, high)) * (term.priced ? dearest : 1), 0);
  const split = (low: number, high: number, depth: number, allowed = tolerance): number[] => {
    const error = errorOf(low, high);
    if (error <= allowed * 1.001 || low >= usual || depth === MOST_SPLITS) return [high];
    const parts = Math.min(depth === 0 ? MOST_PIECES : FURTHER_PIECES, Math.ceil(Math.sqrt(error / allowed)));
    const cuts = Array.from({ length: parts + 1 }, (_, part) =>
      part === parts ? high : low + ((high - low) * part) / parts,
    );
    // Where no more pieces can be had, those at a sharp bend, as of a root at 0, are still split until they are like the rest.
    const next =
      parts === MOST_PIECES ? Math.max(allowed, 8 * errorOf(cuts[parts >> 1], cuts[(parts >> 1) + 1])) : allowed;
    return cuts.slice(1).flatMap((cut, part) => split(cuts[part], cut, depth + 1, next));
  };
  return [from, ...corners.slice(1).flatMap((corner, index) => split(corners[index], corner, 0))];
}

/** The least concave function that is on or above some points, as a slope for each interval between them. */
function hullOf(nodes: readonly number[], values: readonly number[]): Float64Array {
  const slopeOf = (a: number, b: number): number => (values[b] - values[a]) / (nodes[b] - nodes[a]);
  const kept: number[] = [];
  for (const node of nodes.keys()) {
    while (
      kept.length > 1 &&
      slopeOf(kept[kept.length - 2], kept[kept.length - 1]) < slopeOf(kept[kept.length - 1], node)
    )
      kept.pop();
    kept.push(node);
  }
  const slopes = new Float64Array(nodes.length - 1);
  for (let index = 1; index < kept.length; index++)
    slopes.fill(slopeOf(kept[index - 1], kept[index]), kept[index - 1], kept[index]);
  return slopes;
}

export const curveOf = (terms: readonly Term[], range: Range, dearest: number, tolerance: number): Curve =>
  curveOver(nodesOf(terms, range, dearest, tolerance), terms);

/** Pieces on or above the sum of some terms. */
export function curveOver(nodes: readonly number[], terms: readonly Term[]): Curve {
  const values = terms.map((term) => nodes.map((node) => term.at(node)));
  const bulges = terms.map((term) => nodes.slice(1).map((node, index) => bulge(term, nodes[index], node)));
  return {
    nodes,
    at(price) {
      const factors = terms.map(({ priced }) => (priced ? price : 1));
      const liftOf = (piece: number): number =>
        factors.reduce((sum, factor, term) => sum + Math.max(0, factor * (bulges[term][piece] ?? 0)), 0);
      const lifted = nodes.map((_, node) =>
        factors.reduce(
          (sum, factor, term) => sum + factor * values[term][node],
          Math.max(liftOf(node - 1), liftOf(node)),
        ),
      );
      return { offset: lifted[0], slopes: hullOf(nodes, lifted) };
    },
  };
}

/** `base + slope * volume`. */
export interface Line {
  base: number;
  slope: number;
}

/** A curve at one price is the least of these. */
export function linesOf({ nodes, at }: Curve, price: number): Line[] {
  const { offset, slopes } = at(price);
  const lines: Line[] = [];
  let height = offset;
  for (let piece = 0; piece < nodes.length - 1; piece++) {
    const slope = slopes[piece];
    if (!(Math.abs(slope - slopes[piece - 1]) <= 1e-12 * Math.abs(slope)))
      lines.push({ base: height - slope * nodes[piece], slope });
    height += slope * (nodes[piece + 1] - nodes[piece]);
  }
  return lines;
}

/** `slope` for each unit from 0. */
export const straight = (from: number, to: number, slope = 0): Curve => ({
  nodes: from === -Infinity && to === Infinity ? [from, 0, to] : [from, to],
  at: () => ({ offset: slope * ([from, to].find(Number.isFinite) ?? 0), slopes: [slope, slope] }),
});

/** Minus `rate` for each unit under `least`. */
export const fine = (least: number, rate: number): Curve => ({
  nodes: [-Infinity, least, Infinity],
  at: () => ({ offset: 0, slopes: [rate, 0] }),
});

/** The curve less `cost` for each unit. Past its last node it goes on at its last slope, and earns nothing more. */
export const openEnded = ({ nodes, at }: Curve, cost = 0): Curve => ({
  nodes: [...nodes, Infinity],
  at(price) {
    const { offset, slopes } = at(price);
    const all = [...Array.from(slopes), Math.min(0, slopes[slopes.length - 1] ?? 0)];
    return { offset, slopes: all.map((slope) => slope - cost) };
  },
});
