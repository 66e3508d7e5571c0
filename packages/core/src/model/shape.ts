/**
 * What a solver on true volumes needs to know of a function, to put straight pieces above it: that in each step it
 * depends on one volume alone, and that between any two neighbouring `breaks` it is concave, or convex.
 */
export interface Shape {
  of: "release" | "storage" | "spill";
  /**
   * For production with head: it is the release times a function of the storage at this time of the step. What is said
   * of `breaks` then holds for that function.
   */
  head?: "start" | "mean" | "end";
  /** In hm3. */
  breaks?: readonly number[];
}

/** Gives a production, a gain term, an evaporation or a final value its shape. */
export function withShape<Made extends (...given: never[]) => number>(
  made: Made,
  shape: Shape,
): Made & { shape: Shape } {
  return Object.assign(made, { shape });
}
