/** Values are summed as whole millionths, so that the order in which they come leaves no trace. */
const QUANTA = 1e6;

export interface Quantiles {
  min: number;
  p05: number;
  p25: number;
  p50: number;
  p75: number;
  p95: number;
  max: number;
}

/**
 * Quantiles in constant memory. Bins double in width whenever a value falls outside them. Each keeps its least and
 * greatest value, so a quantile is exact where a bin holds one value, as on a grid, and within a bin's width otherwise.
 */
export class Histogram {
  private readonly bins: Float64Array;
  /** Bins to a unit: a power of 2. */
  private scale = 2 ** 30;
  /** The first bin covers from `first / scale`. */
  private first = 0;
  private count = 0;
  private sum = 0;
  private least = Infinity;
  private most = -Infinity;
  /** How many values are the least, and the greatest. No spill and a full lake are too common to be blurred. */
  private atLeast = 0;
  private atMost = 0;

  constructor(private readonly size: number) {
    this.bins = new Float64Array(3 * size);
  }

  add(value: number, times = 1): void {
    if (value < this.least || value > this.most) this.cover(value);
    if (value === this.least) this.atLeast += times;
    if (value === this.most) this.atMost += times;
    this.count += times;
    this.sum += times * Math.round(value * QUANTA);
    this.put(times, value, value);
  }

  /** The sum, the counts at both ends, then each bin in use. */
  pack(): number[] {
    const packed = [this.sum, this.atLeast, this.atMost];
    for (let at = 0; at < this.bins.length; at += 3)
      if (this.bins[at] > 0) packed.push(this.bins[at], this.bins[at + 1], this.bins[at + 2]);
    return packed;
  }

  /** Bins nest, so those of another histogram of this size each fall within one of these. */
  merge(packed: readonly number[]): void {
    this.sum += packed[0];
    if (packed.length === 3) return;
    const [least, most] = [packed[4], packed[packed.length - 1]];
    this.cover(least);
    this.cover(most);
    if (least === this.least) this.atLeast += packed[1];
    if (most === this.most) this.atMost += packed[2];
    for (let at = 3; at < packed.length; at += 3) {
      this.count += packed[at];
      this.put(packed[at], packed[at + 1], packed[at + 2]);
    }
  }

  private put(count: number, low: number, high: number): void {
    const { bins } = this;
    const at = 3 * (Math.floor(low * this.scale) - this.first);
    if (bins[at] === 0 || low < bins[at + 1]) bins[at + 1] = low;
    if (bins[at] === 0 || high > bins[at + 2]) bins[at + 2] = high;
    bins[at] += count;
  }

  private cover(value: number): void {
    if (value < this.least) this.atLeast = 0;
    if (value > this.most) this.atMost = 0;
    this.least = Math.min(this.least, value);
    this.most = Math.max(this.most, value);
    const bin = Math.floor(value * this.scale) - this.first;
    if (bin >= 0 && bin < this.size) return;
    const old = this.count > 0 ? this.pack() : [];
    const span = (): number => Math.floor(this.most * this.scale) - Math.floor(this.least * this.scale) + 1;
    while (span() > this.size || Math.abs(value) * this.scale > 2 ** 50) this.scale /= 2;
    this.first = Math.floor(this.least * this.scale) - Math.floor((this.size - span()) / 2);
    if (old.length > 0) this.bins.fill(0);
    for (let at = 3; at < old.length; at += 3) this.put(old[at], old[at + 1], old[at + 2]);
  }

  /** The least value that at least `share` of the values do not exceed. */
  private quantile(share: number): number {
    let rank = Math.max(1, Math.ceil(share * this.count - 1e-9));
    if (rank <= this.atLeast) return this.least;
    if (rank > this.count - this.atMost) return this.most;
    for (let at = 0; at < this.bins.length; at += 3) {
      const [count, low, high] = [this.bins[at], this.bins[at + 1], this.bins[at + 2]];
      if (rank <= count) return count > 1 ? low + ((high - low) * (rank - 1)) / (count - 1) : low;
      rank -= count;
    }
    return this.most;
  }

  summary(): Quantiles & { mean: number } {
    const [p05, p25, p50, p75, p95] = [0.05, 0.25, 0.5, 0.75, 0.95].map((share) => this.quantile(share));
    return { mean: this.sum / QUANTA / this.count, min: this.least, p05, p25, p50, p75, p95, max: this.most };
  }
}
