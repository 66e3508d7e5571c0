/** The numbers that make a candidate. `source` tells the caller what it was made from. */
const FIELDS = { rank: 0, outflow: 1, closed: 2, release: 3, place: 4, source: 5 };
const STRIDE = 6;

/** The best few candidates for each amount of outflow, to the nearest grid step. It is reused, and makes no garbage. */
export class Shortlist {
  private entries = new Float64Array(0);
  /** By amount: how many it has, and the rank to beat. */
  private counts = new Int32Array(0);
  private bars = new Float64Array(0);
  private origin = -1;
  private used = 0;
  private perStep = 0;
  private breadth = 1;

  clear(perStep: number, breadth: number): this {
    this.counts.fill(0, 0, this.used);
    this.bars.fill(-Infinity, 0, this.used);
    this.origin = -1;
    this.used = 0;
    this.perStep = perStep;
    this.breadth = breadth;
    if (this.entries.length < this.counts.length * breadth * STRIDE) this.grow(this.counts.length);
    return this;
  }

  private grow(length: number): void {
    const { entries, counts, bars } = this;
    this.entries = new Float64Array(Math.max(entries.length, length * this.breadth * STRIDE));
    this.counts = new Int32Array(length);
    this.bars = new Float64Array(length).fill(-Infinity);
    this.entries.set(entries);
    this.counts.set(counts);
    this.bars.set(bars);
  }

  /** The list that would take this rank, or -1. Lists alternate about the first outflow seen. */
  opening(outflow: number, rank: number): number {
    const steps = (outflow * this.perStep + 0.5) | 0;
    if (this.origin < 0) this.origin = steps;
    const list = steps >= this.origin ? 2 * (steps - this.origin) : 2 * (this.origin - steps) - 1;
    if (list >= this.counts.length) this.grow(2 * list + 64);
    return rank > this.bars[list] ? list : -1;
  }

  insert(
    list: number,
    rank: number,
    outflow: number,
    closed: number,
    release: number,
    place: number,
    source: number,
  ): void {
    const { entries, breadth } = this;
    const first = list * breadth * STRIDE;
    const count = Math.min(this.counts[list] + 1, breadth);
    let at = first + (count - 1) * STRIDE;
    for (; at > first && entries[at - STRIDE] < rank; at -= STRIDE) {
      for (let field = 0; field < STRIDE; field++) entries[at + field] = entries[at - STRIDE + field];
    }
    entries[at + FIELDS.rank] = rank;
    entries[at + FIELDS.outflow] = outflow;
    entries[at + FIELDS.closed] = closed;
    entries[at + FIELDS.release] = release;
    entries[at + FIELDS.place] = place;
    entries[at + FIELDS.source] = source;
    this.counts[list] = count;
    if (count === breadth) this.bars[list] = entries[first + (count - 1) * STRIDE];
    if (list >= this.used) this.used = list + 1;
  }

  /** Makes something of each candidate, list by list and best first. */
  map<Made>(
    make: (rank: number, outflow: number, closed: number, release: number, place: number, source: number) => Made,
  ): Made[] {
    const { entries } = this;
    const made: Made[] = [];
    for (let list = 0; list < this.used; list++) {
      for (let at = list * this.breadth * STRIDE, end = at + this.counts[list] * STRIDE; at < end; at += STRIDE) {
        made.push(
          make(entries[at], entries[at + 1], entries[at + 2], entries[at + 3], entries[at + 4], entries[at + 5]),
        );
      }
    }
    return made;
  }
}
