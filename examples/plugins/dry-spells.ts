import { defineConstraint, schemas } from "@headrace/core";

export default defineConstraint({
  name: "dry-spells",
  description: "Storage is under `min` at no more than `tolerated` of the instants.",
  options: {
    type: "object",
    required: ["min", "tolerated"],
    properties: { min: schemas.volume, tolerated: schemas.count },
  },
  create: ({ min, tolerated }, { instants }) => ({
    initial: 0,
    // Each state is a row of the solver's tables, so the count stops once the year is lost.
    next: (misses: number, { instant, storage }) =>
      instants.has(instant) && storage < min ? Math.min(misses + 1, tolerated + 1) : misses,
    holds: (misses) => misses <= tolerated,
    levels: [min],
  }),
});
