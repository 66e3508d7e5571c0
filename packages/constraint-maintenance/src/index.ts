import { type Automaton, type ConstraintPlugin, defineConstraint, type LinearRule, schemas } from "@headrace/core";

export const maintenance: ConstraintPlugin = defineConstraint({
  name: "maintenance",
  description: "Storage is at most `max` at every instant of the works.",
  season: "required",
  options: {
    type: "object",
    required: ["max"],
    properties: { max: { ...schemas.volume, description: "The highest storage allowed, in hm3." } },
  },
  create: ({ max }, { instants }): Automaton<boolean> & LinearRule => ({
    initial: true,
    next: (dry, { instant, storage }) => dry && (storage <= max || !instants.has(instant)),
    holds: (dry) => dry,
    miss: (_, { instant, storage }) => (storage > max && instants.has(instant) ? storage - max : 0),
    levels: [max],
    limits: () => [{ of: { storage: 1 }, max }],
  }),
});

export default maintenance;
