import { type ConstraintPlugin, defineConstraint, schemas } from "@headrace/core";

export const energy: ConstraintPlugin = defineConstraint({
  name: "energy",
  yields: true,
  description: "In every step of the season, the energy is at least `min`.",
  counts: "steps",
  options: {
    type: "object",
    required: ["min"],
    properties: { min: { ...schemas.amounts, description: "In MWh a step, or in MW. One value, or one a step." } },
  },
  create({ min }, { energies }) {
    const least = energies(min, "min");
    return { limits: (instant) => [{ of: { energy: 1 }, min: least[instant - 1] }] };
  },
});

export default energy;
