/** Planes over the dams' volumes, each an intercept and then a slope for every dam. Their least is a concave function. */
export class Planes {
  count = 0;
  private readonly stride: number = 0;
  private readonly point: Float64Array;

  constructor(
    readonly dams: number,
    public data: Float64Array = new Float64Array(0),
  ) {
    this.stride = dams + 1;
    this.count = (data.length / this.stride) | 0;
    this.point = new Float64Array(dams);
  }

  /** The data that it was made with is full, so it is copied before anything is written. */
  private reserve(planes: number): void {
    if ((this.count + planes) * this.stride <= this.data.length) return;
    const grown = new Float64Array(Math.ceil(1.5 * (this.count + planes) + 8) * this.stride);
    grown.set(this.data);
    this.data = grown;
  }

  append(packed: Float64Array): void {
    this.reserve(packed.length / this.stride);
    this.data.set(packed, this.count * this.stride);
    this.count += (packed.length / this.stride) | 0;
  }

  /** The plane through `value` at `point`. */
  add(value: number, slopes: ArrayLike<number>, point: ArrayLike<number>): void {
    this.reserve(1);
    const at = this.count++ * this.stride;
    this.data[at] = value;
    for (let dam = 0; dam < this.dams; dam++) {
      this.data[at + 1 + dam] = slopes[dam];
      this.data[at] -= slopes[dam] * point[dam];
    }
  }

  heightOf(plane: number, point: Float64Array): number {
    const { data, dams } = this;
    const at = plane * this.stride;
    let value = data[at];
    for (let dam = 0; dam < dams; dam++) value += data[at + 1 + dam] * point[dam];
    return value;
  }

  /** The plane that is lowest at a point, or -1 if there is none. */
  lowestAt(point: Float64Array): number {
    const { data, dams, stride, count } = this;
    let lowest = -1;
    let least = Infinity;
    let plane = 0;
    // Four sums side by side do not wait for each other.
    for (; plane + 4 <= count; plane += 4) {
      let at = plane * stride;
      let a = data[at];
      let b = data[at + stride];
      let c = data[at + 2 * stride];
      let d = data[at + 3 * stride];
      for (let dam = 0; dam < dams; dam++) {
        const volume = point[dam];
        at = (at + 1) | 0;
        a += data[at] * volume;
        b += data[(at + stride) | 0] * volume;
        c += data[(at + 2 * stride) | 0] * volume;
        d += data[(at + 3 * stride) | 0] * volume;
      }
      if (a >= least && b >= least && c >= least && d >= least) continue;
      least = Math.min(a, b, c, d);
      lowest = plane + (a === least ? 0 : b === least ? 1 : c === least ? 2 : 3);
    }
    for (; plane < count; plane++) {
      const value = this.heightOf(plane, point);
      if (value >= least) continue;
      least = value;
      lowest = plane;
    }
    return lowest;
  }

  /** Volumes that are left out are 0. */
  at(volumes: ArrayLike<number>): number {
    const { point } = this;
    point.fill(0).set(volumes);
    return this.count > 0 ? this.heightOf(this.lowestAt(point), point) : Infinity;
  }

  /** A figure that the function does not pass between these corners. */
  peak(low: readonly number[], high: readonly number[]): number {
    const tops = Array.from({ length: this.count }, (_, plane) =>
      this.heightOf(
        plane,
        Float64Array.from(low, (_, dam) => (this.data[plane * this.stride + 1 + dam] > 0 ? high[dam] : low[dam])),
      ),
    );
    return Math.min(...tops);
  }

  /** A copy of those in use, from an entry on. */
  packed(from = 0): Float64Array {
    return this.data.slice(from, this.count * this.stride);
  }
}
