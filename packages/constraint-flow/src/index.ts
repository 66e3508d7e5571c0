import { type ConstraintPlugin, defineConstraint, type Limit, schemas } from "@headrace/core";

/** The fields of a step that each kind of flow adds up. */
const FLOWS = { outflow: { release: 1, spill: 1 }, release: { release: 1 }, spill: { spill: 1 } };

export const flow: ConstraintPlugin = defineConstraint({
  name: "flow",
  yields: true,
  description:
    "In every step of the season, a flow is between `min` and `max`, and at least a `share` of what comes in.",
  counts: "steps",
  options: {
    type: "object",
    properties: {
      min: { ...schemas.amounts, description: "A volume or a flow. One value, or one a step." },
      max: { ...schemas.amounts, description: "A volume or a flow. One value, or one a step." },
      share: { type: "number", minimum: 0, maximum: 1, description: "Of the step's inflow and arrivals." },
      of: {
        enum: ["outflow", "release", "spill"],
        default: "outflow",
        description: "`outflow` is the release and the spill.",
      },
    },
  },
  create({ min, max, share, of }, { flows, refuse, instants }) {
    if ((min ?? max ?? share) === undefined) refuse([], "needs `min`, `max` or `share`.");
    const least = min === undefined ? [] : flows(min, "min");
    const most = max === undefined ? [] : flows(max, "max");
    const crossed = [...instants].find((instant) => least[instant - 1] > most[instant - 1]);
    if (crossed) refuse("min", `is above \`max\` in step ${crossed - 1}. Lower it, or raise the other.`);
    const shared: Limit[] = share ? [{ of: { ...FLOWS[of], inflow: -share, arrivals: -share }, min: 0 }] : [];
    return { limits: (instant) => [{ of: FLOWS[of], min: least[instant - 1], max: most[instant - 1] }, ...shared] };
  },
});

export default flow;
