// The form of every programme here: maximise the sum of a concave, piecewise linear gain of each quantity. A quantity is
// a column, which is chosen freely, or a row, which is a weighted sum of earlier quantities plus a shift. A limit is the
// end of a gain's range, so a squared cost or a fine adds pieces to a quantity and nothing to the matrix.

/** Stands for no limit. An optimum that reaches it is not believed. */
export const FAR = 1e9;

/** The value at the first finite node, and each piece's slope. */
export interface Pieces {
  offset: number;
  slopes: ArrayLike<number>;
}

/** A concave gain. Its nodes rise, and the first and the last may be infinite. */
export interface Curve {
  nodes: readonly number[];
  at(price: number): Pieces;
}

export type Sum = readonly (readonly [quantity: number, weight: number])[];

export interface Row {
  quantities: readonly number[];
  weights: readonly number[];
}

/** By node: the slope of the piece that starts there, and the gain there. */
export interface Objective {
  slopes: Float64Array;
  heights: Float64Array;
}

const KEPT_PRICES = 256;

/**
 * Takes quantities in the study's units, and holds each in a unit of its own so that all are of a like size. The nodes of
 * all quantities lie in one list. Each run of them comes after a spare entry, whose slope is infinite.
 */
export class Form {
  readonly units: number[] = [];
  /** By quantity. Undefined for a column. */
  readonly rows: (Row | undefined)[] = [];
  readonly firsts: number[] = [];
  readonly lasts: number[] = [];
  readonly nodes: number[] = [];
  private readonly curves: Curve[] = [];
  private readonly priced = new Map<number, Objective>();

  /** A gain of 1 in the programme is `money` in its curves. */
  constructor(readonly money: number) {}

  add(unit: number, curve: Curve, sum?: Sum): number {
    const nodes = curve.nodes.length > 1 ? curve.nodes : [curve.nodes[0], curve.nodes[0]];
    this.firsts.push(this.nodes.push(-FAR));
    for (const node of nodes) this.nodes.push(Math.max(-FAR, Math.min(FAR, node / unit)));
    this.lasts.push(this.nodes.length - 1);
    const terms = sum?.filter(([, weight]) => weight !== 0);
    this.rows.push(
      terms && {
        quantities: terms.map(([quantity]) => quantity),
        weights: terms.map(([quantity, weight]) => (weight * this.units[quantity]) / unit),
      },
    );
    this.curves.push(curve);
    return this.units.push(unit) - 1;
  }

  objectiveAt(price: number): Objective {
    const known = this.priced.get(price);
    if (known) return known;
    const { nodes, money } = this;
    // The three entries past the end are those of a row that may not rise above 0, which every cut shares.
    const [slopes, heights] = [new Float64Array(nodes.length + 3), new Float64Array(nodes.length + 3)];
    slopes.set([Infinity, 0, -Infinity], nodes.length);
    for (const [quantity, curve] of this.curves.entries()) {
      const [first, last, pieces] = [this.firsts[quantity], this.lasts[quantity], curve.at(price)];
      [slopes[first - 1], slopes[last]] = [Infinity, -Infinity];
      for (let node = first; node < last; node++)
        slopes[node] = ((pieces.slopes[node - first] ?? 0) * this.units[quantity]) / money;
      const anchor = nodes[first] > -FAR ? first : first + 1;
      heights[anchor] = pieces.offset / money;
      for (let node = anchor; node < last; node++)
        heights[node + 1] = heights[node] + slopes[node] * (nodes[node + 1] - nodes[node]);
    }
    if (this.priced.size < KEPT_PRICES) this.priced.set(price, { slopes, heights });
    return { slopes, heights };
  }
}
