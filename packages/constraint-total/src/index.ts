import { type ConstraintPlugin, defineConstraint } from "@headrace/core";

/** The fields of a step that each kind of flow adds up. */
const FLOWS = { outflow: { release: 1, spill: 1 }, release: { release: 1 }, spill: { spill: 1 } };

export const total: ConstraintPlugin = defineConstraint({
  name: "total",
  yields: true,
  description: "The sum of a flow over the steps of the season is between `min` and `max`.",
  counts: "steps",
  options: {
    type: "object",
    properties: {
      min: { type: ["number", "string"], minimum: 0, description: "A volume, or the mean flow of the season." },
      max: { type: ["number", "string"], minimum: 0, description: "A volume, or the mean flow of the season." },
      of: {
        enum: ["outflow", "release", "spill"],
        default: "outflow",
        description: "`outflow` is the release and the spill.",
      },
    },
  },
  create({ min, max, of }, { volume, refuse, instants }) {
    if ((min ?? max) === undefined) refuse([], "needs `min` or `max`.");
    const least = min === undefined ? undefined : volume(min, "min");
    const most = max === undefined ? undefined : volume(max, "max");
    if ((least ?? 0) > (most ?? Infinity)) refuse("min", "is above `max`. Lower it, or raise the other.");
    const [first, last] = [Math.min(...instants), Math.max(...instants)];
    const sum = { ...FLOWS[of], remembered: 1 };
    return {
      cumulative: true,
      limits: (instant) => (instant === last ? [{ of: sum, min: least, max: most }] : []),
      remember: (instant) => (instants.has(instant) ? sum : instant > first ? { remembered: 1 } : undefined),
    };
  },
});

export default total;
