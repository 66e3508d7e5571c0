import { type Automaton, type ConstraintPlugin, defineConstraint, type LinearRule, schemas } from "@headrace/core";

export const tourist: ConstraintPlugin = defineConstraint({
  name: "tourist",
  description: "Storage is at least `min` at every instant of the season.",
  season: "required",
  options: {
    type: "object",
    required: ["min"],
    properties: { min: { ...schemas.volume, description: "The lowest storage allowed, in hm3." } },
  },
  create: ({ min }, { instants }): Automaton<boolean> & LinearRule => ({
    initial: true,
    next: (held, { instant, storage }) => held && (storage >= min || !instants.has(instant)),
    holds: (held) => held,
    miss: (_, { instant, storage }) => (storage < min && instants.has(instant) ? min - storage : 0),
    levels: [min],
    limits: () => [{ of: { storage: 1 }, min }],
  }),
});

export default tourist;
