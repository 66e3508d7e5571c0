// The programmes of a step differ only in their shifts, their price and their cuts, so the optimal basis of one is a few
// dual simplex pivots from that of the next. A call to HiGHS costs many times what those pivots do. So its basis is
// carried along here, and an answer stands only if the optimality conditions hold on the programme's own numbers.
import { FAR, type Form, type Objective, type Row } from "./form";
import { Tableau } from "./tableau";

/** How far a quantity may be outside its piece, and a marginal outside its slopes. */
const PRIMAL = 1e-10;
const DUAL = 1e-10;
const LEAST_PIVOT = 1e-10;
/** The relative error allowed in the optimality conditions. */
const RESIDUAL = 1e-9;
/** Pivots to try, for each line of the tableau. */
const PATIENCE = 20;

/** A programme with its latest solution. Lists are by quantity: those of the form, and then the cuts. */
export class Basis {
  readonly rows: (Row | undefined)[];
  readonly nodes: Float64Array;
  readonly shifts: Float64Array;
  readonly values: Float64Array;
  /** The slope of each quantity's own gain at the solution. */
  readonly marginals: Float64Array;
  /** What one more unit of each row's shift would add. `certify` fills it in. */
  readonly duals: Float64Array;
  readonly tableau: Tableau;
  objective: Objective = { slopes: new Float64Array(0), heights: new Float64Array(0) };
  /** The node at which a quantity sits, or at which its piece starts if it is basic. */
  private readonly spots: Int32Array;
  /** What each quantity is when every column is 0. */
  private readonly offsets: Float64Array;
  private readonly scratch: Float64Array;
  private readonly blocking: Int32Array;

  constructor(
    readonly form: Form,
    readonly mostCuts: number,
  ) {
    const size = form.rows.length + mostCuts;
    this.rows = [...form.rows];
    this.nodes = Float64Array.from([...form.nodes, -FAR, -FAR, 0]);
    [this.shifts, this.values, this.marginals, this.duals, this.offsets, this.scratch] = [0, 0, 0, 0, 0, 0].map(
      () => new Float64Array(size),
    );
    this.spots = new Int32Array(size);
    this.spots.set(form.firsts);
    this.blocking = new Int32Array(size);
    this.tableau = new Tableau(form.rows.filter((row) => !row).length, size);
  }

  firstOf(quantity: number): number {
    return quantity < this.form.firsts.length ? this.form.firsts[quantity] : this.form.nodes.length + 1;
  }

  lastOf(quantity: number): number {
    return quantity < this.form.lasts.length ? this.form.lasts[quantity] : this.form.nodes.length + 2;
  }

  isBasic(quantity: number): boolean {
    return this.tableau.seats[quantity] >= 0;
  }

  /** Builds the tableau afresh, with these quantities basic as far as they can be, each in the piece of its value. */
  adopt(wanted: readonly boolean[], values: ArrayLike<number>): void {
    const { tableau, spots, nodes } = this;
    const { width, basic, others } = tableau;
    tableau.reset(this.rows);
    for (let place = 0; place < width; place++) {
      let [best, size] = [-1, 1e-7];
      for (let line = 0; wanted[others[place]] && line < tableau.height; line++) {
        const entry = wanted[basic[line]] ? 0 : Math.abs(tableau.entries[line * width + place]);
        if (entry > size) [best, size] = [line, entry];
      }
      if (best >= 0) tableau.pivot(best, place);
    }
    for (const quantity of this.rows.keys()) {
      const last = this.lastOf(quantity) - Number(this.isBasic(quantity));
      spots[quantity] = this.firstOf(quantity);
      while (spots[quantity] < last && nodes[spots[quantity] + 1] <= values[quantity]) spots[quantity]++;
    }
    this.reprice(this.objective);
  }

  /** Moves each quantity that is not basic to the node that is best for it. */
  reprice(objective: Objective): void {
    const { marginals, spots, tableau } = this;
    const { entries, width, height, basic, others } = tableau;
    const { slopes } = objective;
    this.objective = objective;
    for (let place = 0; place < width; place++) marginals[others[place]] = 0;
    for (let line = 0; line < height; line++) {
      const slope = slopes[spots[basic[line]]];
      marginals[basic[line]] = slope;
      if (slope === 0) continue;
      for (let place = 0; place < width; place++) marginals[others[place]] -= slope * entries[line * width + place];
    }
    for (let place = 0; place < width; place++) {
      const quantity = others[place];
      while (slopes[spots[quantity]] > marginals[quantity] + 10 * DUAL) spots[quantity]++;
      while (slopes[spots[quantity] - 1] < marginals[quantity] - 10 * DUAL) spots[quantity]--;
    }
    tableau.work += width * height;
  }

  /** Adds a row that may not rise above 0. */
  addCut(row: Row, shift: number): void {
    const quantity = this.rows.push(row) - 1;
    this.tableau.append(quantity, row);
    this.shifts[quantity] = shift;
    this.values[quantity] = shift + sumOf(row, this.values);
    this.marginals[quantity] = 0;
    this.spots[quantity] = this.firstOf(quantity);
  }

  /** Takes out a cut that is basic. The last cut takes its number. */
  dropCut(quantity: number): void {
    const last = this.rows.length - 1;
    this.tableau.remove(quantity);
    if (quantity < last) this.tableau.rename(last, quantity);
    this.rows[quantity] = this.rows[last];
    this.rows.pop();
    const { shifts, values, marginals, spots } = this;
    shifts[quantity] = shifts[last];
    values[quantity] = values[last];
    marginals[quantity] = marginals[last];
    spots[quantity] = spots[last];
  }

  /** Ends a quantity's range at a value, or with Infinity where the form ends it. */
  cap(quantity: number, most: number): void {
    for (let node = this.firstOf(quantity); node <= this.lastOf(quantity); node++)
      this.nodes[node] = Math.min(most, this.form.nodes[node]);
  }

  /** Works out the values, after shifts or nodes have changed. */
  refresh(): void {
    const { rows, offsets, shifts, values, nodes, spots, scratch, tableau } = this;
    const { entries, width, height, basic, others } = tableau;
    for (let quantity = 0; quantity < rows.length; quantity++) {
      const row = rows[quantity];
      offsets[quantity] = row ? shifts[quantity] + sumOf(row, offsets) : 0;
    }
    for (let place = 0; place < width; place++) {
      const quantity = others[place];
      values[quantity] = nodes[spots[quantity]];
      scratch[place] = values[quantity] - offsets[quantity];
    }
    for (let line = 0; line < height; line++) {
      let value = offsets[basic[line]];
      for (let place = 0; place < width; place++) value += entries[line * width + place] * scratch[place];
      values[basic[line]] = value;
    }
    tableau.work += 2 * width * height;
  }

  /** Pivots until every basic quantity is within its piece. False if that cannot be done, or takes too long. */
  restore(): boolean {
    const { values, nodes, spots, tableau } = this;
    const { basic, norms, height } = tableau;
    for (let pivots = PATIENCE * (height + 5); pivots > 0; pivots--) {
      let worst = -1;
      let most = 0;
      for (let line = 0; line < height; line++) {
        const value = values[basic[line]];
        const spot = spots[basic[line]];
        const excess = Math.max(value - nodes[spot + 1], nodes[spot] - value);
        if (excess <= PRIMAL || excess * excess <= most * norms[line]) continue;
        worst = line;
        most = (excess * excess) / norms[line];
      }
      if (worst < 0) return true;
      if (!this.mend(worst)) return false;
    }
    return false;
  }

  /** Moves the quantity at a place, and the basic ones with it. */
  private move(place: number, to: number): void {
    const { values } = this;
    const { entries, width, height, basic, others } = this.tableau;
    const change = to - values[others[place]];
    values[others[place]] = to;
    for (let line = 0; line < height; line++) values[basic[line]] += change * entries[line * width + place];
  }

  /**
   * The marginal of a basic quantity that is outside its piece is changed, and those of the others follow. Each one whose
   * marginal passes a slope crosses that piece, until the excess is taken up. The piece that takes the last of it is basic.
   */
  private mend(line: number): boolean {
    const { values, nodes, spots, marginals, tableau, blocking, scratch: reaches } = this;
    const { entries, width, basic, others } = tableau;
    const { slopes } = this.objective;
    const own = basic[line];
    const sign = values[own] > nodes[spots[own] + 1] ? 1 : -1;
    if (sign > 0) spots[own]++;
    let excess = sign * (values[own] - nodes[spots[own]]);
    // The quantity itself takes part as one more place.
    let count = 0;
    for (let place = 0; place <= width; place++) {
      const rate = place < width ? sign * entries[line * width + place] : -sign;
      if (Math.abs(rate) < LEAST_PIVOT) continue;
      const quantity = place < width ? others[place] : own;
      const slope = slopes[rate > 0 ? spots[quantity] - 1 : spots[quantity]];
      if (Math.abs(slope) === Infinity) continue;
      blocking[count] = place;
      reaches[count++] = (slope - marginals[quantity]) / rate + DUAL / Math.abs(rate);
    }
    let length = 0;
    let entering = -1;
    while (entering < 0) {
      let nearest = 0;
      for (let index = 1; index < count; index++) if (reaches[index] < reaches[nearest]) nearest = index;
      if (count === 0 || reaches[nearest] === Infinity) return this.abandon();
      const place = blocking[nearest];
      const rate = place < width ? sign * entries[line * width + place] : -sign;
      const quantity = place < width ? others[place] : own;
      const piece = rate > 0 ? spots[quantity] - 1 : spots[quantity];
      length = Math.max(length, (slopes[piece] - marginals[quantity]) / rate);
      excess -= Math.abs(rate) * (nodes[piece + 1] - nodes[piece]);
      const taken = excess <= PRIMAL / 2;
      spots[quantity] = taken || rate > 0 ? piece : piece + 1;
      if (taken) entering = place;
      else
        reaches[nearest] =
          (slopes[rate > 0 ? piece - 1 : piece + 1] - marginals[quantity]) / rate + DUAL / Math.abs(rate);
      tableau.work += count;
    }
    marginals[own] -= sign * length;
    for (let place = 0; place < width; place++) {
      const quantity = others[place];
      marginals[quantity] += sign * length * entries[line * width + place];
      if (place !== entering && values[quantity] !== nodes[spots[quantity]]) this.move(place, nodes[spots[quantity]]);
    }
    tableau.work += 6 * (width + tableau.height);
    if (entering === width) return true;
    const target = nodes[spots[own]];
    this.move(entering, values[others[entering]] + (target - values[own]) / entries[line * width + entering]);
    values[own] = target;
    tableau.pivot(line, entering);
    return true;
  }

  /** Puts every quantity back on a node or in a piece, after a pivot that found no way out. */
  private abandon(): false {
    const { spots, tableau } = this;
    for (let line = 0; line < tableau.height; line++)
      spots[tableau.basic[line]] = Math.min(spots[tableau.basic[line]], this.lastOf(tableau.basic[line]) - 1);
    this.reprice(this.objective);
    return false;
  }

  /** Whether each row is the sum that it stands for, and no column gains by moving. The tableau plays no part in this. */
  certify(): boolean {
    const { rows, values, shifts, marginals, duals } = this;
    let largest = 1;
    let worst = 0;
    for (let quantity = 0; quantity < rows.length; quantity++) duals[quantity] = marginals[quantity];
    let sound = true;
    for (let quantity = rows.length - 1; quantity >= 0; quantity--) {
      const row = rows[quantity];
      const dual = duals[quantity];
      if (!(Math.abs(values[quantity]) < FAR / 10)) sound = false;
      if (!row) {
        worst = Math.max(worst, Math.abs(dual));
        continue;
      }
      const { quantities, weights } = row;
      let residual = shifts[quantity] - values[quantity];
      for (let term = 0; term < weights.length; term++) {
        residual += weights[term] * values[quantities[term]];
        duals[quantities[term]] += weights[term] * dual;
      }
      if (!(Math.abs(residual) <= RESIDUAL * (1 + Math.abs(shifts[quantity])))) sound = false;
      largest = Math.max(largest, Math.abs(dual));
    }
    return sound && worst <= RESIDUAL * largest;
  }

  /** The objective at the values. */
  get gain(): number {
    const { values, nodes, spots } = this;
    const { slopes, heights } = this.objective;
    const { firsts, lasts } = this.form;
    let gain = 0;
    for (let quantity = 0; quantity < firsts.length; quantity++) {
      const value = values[quantity];
      let piece = Math.min(spots[quantity], lasts[quantity] - 1);
      while (piece > firsts[quantity] && value < nodes[piece]) piece--;
      while (piece < lasts[quantity] - 1 && value > nodes[piece + 1]) piece++;
      const from = nodes[piece] > -FAR ? piece : piece + 1;
      gain += heights[from] + slopes[piece] * (value - nodes[from]);
    }
    return gain;
  }
}

function sumOf({ quantities, weights }: Row, values: Float64Array): number {
  let sum = 0;
  for (let term = 0; term < weights.length; term++) sum += weights[term] * values[quantities[term]];
  return sum;
}
