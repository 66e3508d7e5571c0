/** Planes over the dams' volumes, each an intercept and then a slope for every dam. Their least is a concave function. */
export class Planes {
  count: number;
  private readonly stride: number;

  constructor(
    readonly dams: number,
    public data: Float64Array = new Float64Array(0),
  ) {
    this.stride = dams + 1;
    this.count = data.length / this.stride;
  }

  /** The plane through `value` at `point`. */
  add(value: number, slopes: ArrayLike<number>, point: ArrayLike<number>): void {
    if ((this.count + 1) * this.stride > this.data.length) {
      const grown = new Float64Array(Math.max(16, 2 * this.count) * this.stride);
      grown.set(this.data);
      this.data = grown;
    }
    const at = this.count++ * this.stride;
    this.data[at] = value;
    for (let dam = 0; dam < this.dams; dam++) {
      this.data[at + 1 + dam] = slopes[dam];
      this.data[at] -= slopes[dam] * point[dam];
    }
  }

  heightOf(plane: number, point: ArrayLike<number>): number {
    const { data, dams } = this;
    const at = plane * this.stride;
    let value = data[at];
    for (let dam = 0; dam < dams; dam++) value += data[at + 1 + dam] * point[dam];
    return value;
  }

  /** The plane that is lowest at a point, or -1 if there is none. */
  lowestAt(point: ArrayLike<number>): number {
    let [lowest, least] = [-1, Infinity];
    for (let plane = 0; plane < this.count; plane++) {
      const value = this.heightOf(plane, point);
      if (value >= least) continue;
      least = value;
      lowest = plane;
    }
    return lowest;
  }

  at(point: ArrayLike<number>): number {
    return this.count > 0 ? this.heightOf(this.lowestAt(point), point) : Infinity;
  }

  /** A copy of those in use. */
  packed(): Float64Array {
    return this.data.slice(0, this.count * this.stride);
  }
}

/** By instant and regime of the step before, cuts that bound the worth of the storages from above. None at the last. */
export type Cuts = Planes[][];

export const unpackCuts = (dams: number, packed: readonly (readonly Float64Array[])[]): Cuts =>
  packed.map((regimes) => regimes.map((data) => new Planes(dams, data.slice())));

export const packCuts = (cuts: Cuts): Float64Array[][] =>
  cuts.map((regimes) => regimes.map((planes) => planes.packed()));
