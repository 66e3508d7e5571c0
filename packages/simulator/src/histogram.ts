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
  private bins: Float64Array;
  private width = 2 ** -30;
  /** The first bin covers from `first * width`. */
  private first = 0;
  private count = 0;
  private sum = 0;
  private least = Infinity;
  private most = -Infinity;

  constructor(private readonly size: number) {
    this.bins = new Float64Array(3 * size);
  }

  add(value: number): void {
    if (value < this.least || value > this.most) this.cover(value);
    this.count++;
    this.sum += value;
    this.put(1, value, value);
  }

  private put(count: number, low: number, high: number): void {
    const { bins } = this;
    const at = 3 * (Math.floor(low / this.width) - this.first);
    if (bins[at] === 0 || low < bins[at + 1]) bins[at + 1] = low;
    if (bins[at] === 0 || high > bins[at + 2]) bins[at + 2] = high;
    bins[at] += count;
  }

  private cover(value: number): void {
    this.least = Math.min(this.least, value);
    this.most = Math.max(this.most, value);
    const bin = Math.floor(value / this.width) - this.first;
    if (bin >= 0 && bin < this.size) return;
    const span = (): number => Math.floor(this.most / this.width) - Math.floor(this.least / this.width) + 1;
    while (span() > this.size || Math.abs(value) / this.width > 2 ** 50) this.width *= 2;
    this.first = Math.floor(this.least / this.width) - Math.floor((this.size - span()) / 2);
    const old = this.bins;
    this.bins = new Float64Array(old.length);
    for (let at = 0; at < old.length; at += 3) if (old[at] > 0) this.put(old[at], old[at + 1], old[at + 2]);
  }

  /** The least value that at least `share` of the values do not exceed. */
  private quantile(share: number): number {
    let rank = Math.max(1, Math.ceil(share * this.count - 1e-9));
    for (let at = 0; at < this.bins.length; at += 3) {
      const [count, low, high] = [this.bins[at], this.bins[at + 1], this.bins[at + 2]];
      if (rank <= count) return count > 1 ? low + ((high - low) * (rank - 1)) / (count - 1) : low;
      rank -= count;
    }
    return this.most;
  }

  summary(): Quantiles & { mean: number } {
    const [p05, p25, p50, p75, p95] = [0.05, 0.25, 0.5, 0.75, 0.95].map((share) => this.quantile(share));
    return { mean: this.sum / this.count, min: this.least, p05, p25, p50, p75, p95, max: this.most };
  }
}
