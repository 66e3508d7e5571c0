import { type ConstraintPlugin, defineConstraint, schemas } from "@headrace/core";

const FORMS = "One value, one an instant, or points [[date, value]].";

export const level: ConstraintPlugin = defineConstraint({
  name: "level",
  yields: true,
  description: "Storage stays between `min` and `max` at every instant of the season.",
  options: {
    type: "object",
    properties: {
      min: { ...schemas.levels, description: `The lowest storage. ${FORMS}` },
      max: { ...schemas.levels, description: `The highest storage. ${FORMS}` },
    },
  },
  create({ min, max }, { levels, refuse, instants }) {
    if (min === undefined && max === undefined) refuse([], "needs `min` or `max`.");
    const lowest = min === undefined ? [] : levels(min, "min");
    const highest = max === undefined ? [] : levels(max, "max");
    const crossed = [...instants].find((instant) => lowest[instant] > highest[instant]);
    if (crossed !== undefined) refuse("min", `is above \`max\` at instant ${crossed}. Lower it, or raise the other.`);
    return { limits: (instant) => [{ of: { storage: 1 }, min: lowest[instant], max: highest[instant] }] };
  },
});

export default level;
