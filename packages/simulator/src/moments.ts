export interface Estimate {
  mean: number;
  standardError: number;
}

export type MomentsData = Pick<Moments, "count" | "origin" | "sum" | "squares">;

/** A running mean and spread. Sums are taken from the first value, so that a large mean costs no precision. */
export class Moments {
  count = 0;
  origin = 0;
  sum = 0;
  squares = 0;

  add(value: number): void {
    if (this.count++ === 0) this.origin = value;
    this.sum += value - this.origin;
    this.squares += (value - this.origin) ** 2;
  }

  /** Takes in the values of another, which may have come as a message. */
  merge({ count, origin, sum, squares }: MomentsData): void {
    if (this.count === 0) this.origin = origin;
    const shift = origin - this.origin;
    this.count += count;
    this.sum += sum + count * shift;
    this.squares += squares + shift * (2 * sum + count * shift);
  }

  get mean(): number {
    return this.count > 0 ? this.origin + this.sum / this.count : 0;
  }

  get standardDeviation(): number {
    return this.count > 1 ? Math.sqrt(Math.max(0, this.squares - this.sum ** 2 / this.count) / (this.count - 1)) : 0;
  }

  get estimate(): Estimate {
    return { mean: this.mean, standardError: this.standardDeviation / Math.sqrt(this.count || 1) };
  }
}
