import { type ConstraintPlugin, defineConstraint, schemas } from "@headrace/core";

/** The fields of a step that each kind of flow adds up. */
const FLOWS = { outflow: { release: 1, spill: 1 }, release: { release: 1 }, spill: { spill: 1 } };

export const ramp: ConstraintPlugin = defineConstraint({
  name: "ramp",
  yields: true,
  description: "In every step of the season, a flow or the storage differs only so much from that of the step before.",
  counts: "steps",
  options: {
    type: "object",
    properties: {
      max: {
        ...schemas.amounts,
        description: "The largest change either way: a volume or a flow. One value, or one a step.",
      },
      up: { ...schemas.amounts, description: "In place of `max`: the largest rise." },
      down: { ...schemas.amounts, description: "In place of `max`: the largest fall." },
      of: {
        enum: ["outflow", "release", "spill", "storage"],
        default: "outflow",
        description: "`outflow` is the release and the spill.",
      },
    },
  },
  create({ max, up = max, down = max, of }, { flows, refuse, instants }) {
    if ((up ?? down) === undefined) refuse([], "needs `max`, or `up` and `down`.");
    if (max !== undefined && (up !== max || down !== max))
      refuse("max", "cannot go with `up` or `down`. Remove one or the other.");
    const rises = up === undefined ? [] : flows(up, max === undefined ? "up" : "max");
    const falls = down === undefined ? [] : flows(down, max === undefined ? "down" : "max").map((fall) => -fall);
    const change = of === "storage" ? { storage: 1, before: -1 } : { ...FLOWS[of], remembered: -1 };
    return {
      limits: (instant) => [{ of: change, min: falls[instant - 1], max: rises[instant - 1] }],
      remember: (instant) => (of !== "storage" && instant > 0 && instants.has(instant + 1) ? FLOWS[of] : undefined),
    };
  },
});

export default ramp;
