import type { Row } from "./form";

/** An entry under this is rounding. */
const DUST = 1e-13;

/** Each basic quantity as a weighted sum of the others, with every shift at 0. There are as many others as columns. */
export class Tableau {
  height = 0;
  entries: Float64Array;
  /** By line and by place along a line, the quantity that is there. */
  readonly basic: Int32Array;
  readonly others: Int32Array;
  /** By quantity: its line if it is basic, and else -1 less its place. */
  readonly seats: Int32Array;
  /** By line, 1 plus the sum of its squared entries. */
  readonly norms: Float64Array;
  /** Entries touched so far, as a measure of time that is the same on every machine. */
  work = 0;

  /** `size` is the most quantities that it will have. */
  constructor(
    readonly width: number,
    size: number,
  ) {
    this.basic = new Int32Array(size - width);
    this.seats = new Int32Array(size);
    this.norms = new Float64Array(size - width);
    this.entries = new Float64Array(4 * width);
    this.others = new Int32Array(width);
  }

  /** Makes every row basic. */
  reset(rows: readonly (Row | undefined)[]): void {
    this.height = 0;
    let place = 0;
    for (const [quantity, row] of rows.entries()) {
      if (row) continue;
      this.others[place] = quantity;
      this.seats[quantity] = -1 - place++;
    }
    for (const [quantity, row] of rows.entries()) if (row) this.append(quantity, row);
  }

  append(quantity: number, { quantities, weights }: Row): void {
    const { width, seats } = this;
    const start = this.height * width;
    if (start + width > this.entries.length) {
      const grown = new Float64Array(width * Math.ceil(1.5 * this.height));
      grown.set(this.entries);
      this.entries = grown;
    }
    const { entries } = this;
    entries.fill(0, start, start + width);
    for (let term = 0; term < weights.length; term++) {
      const seat = seats[quantities[term]];
      const weight = weights[term];
      if (seat < 0) entries[start - 1 - seat] += weight;
      else for (let place = 0; place < width; place++) entries[start + place] += weight * entries[seat * width + place];
    }
    let norm = 1;
    for (let at = start; at < start + width; at++) norm += entries[at] * entries[at];
    this.norms[this.height] = norm;
    this.basic[this.height] = quantity;
    seats[quantity] = this.height++;
    this.work += weights.length * width;
  }

  /** Takes out a basic quantity that no row refers to. */
  remove(quantity: number): void {
    const { width, seats, basic, norms } = this;
    const line = seats[quantity];
    const last = --this.height;
    this.entries.copyWithin(line * width, last * width, (last + 1) * width);
    basic[line] = basic[last];
    norms[line] = norms[last];
    seats[basic[line]] = line;
  }

  rename(from: number, to: number): void {
    const seat = this.seats[from];
    if (seat < 0) this.others[-1 - seat] = to;
    else this.basic[seat] = to;
    this.seats[to] = seat;
  }

  /** Exchanges the quantity of a line with that of a place. */
  pivot(line: number, place: number): void {
    const { entries, width, height, norms, basic, others, seats } = this;
    const start = line * width;
    const inverse = 1 / entries[start + place];
    entries[start + place] = -1;
    let own = 1;
    for (let at = start; at < start + width; at++) {
      const entry = Math.abs(entries[at]) < DUST ? 0 : -inverse * entries[at];
      entries[at] = entry;
      own += entry * entry;
    }
    norms[line] = own;
    for (let other = 0; other < height; other++) {
      const from = other * width;
      const factor = entries[from + place];
      if (other === line) continue;
      entries[from + place] = 0;
      if (Math.abs(factor) < DUST) continue;
      let norm = 1;
      for (let at = 0; at < width; at++) {
        const entry = entries[from + at] + factor * entries[start + at];
        entries[from + at] = entry;
        norm += entry * entry;
      }
      norms[other] = norm;
      this.work += width;
    }
    const leaving = basic[line];
    basic[line] = others[place];
    others[place] = leaving;
    seats[leaving] = -1 - place;
    seats[basic[line]] = line;
  }
}
