import { defineFinalValue, type FinalValuePlugin, schemas, withShape } from "@headrace/core";

export const shortfall: FinalValuePlugin = defineFinalValue({
  name: "shortfall",
  description: "A penalty for ending under `target`: -weight * max(target - storage, 0)^2.",
  options: {
    type: "object",
    required: ["target", "weight"],
    properties: {
      target: { ...schemas.volume, description: "The storage to end the year with, in hm3." },
      weight: { type: "number", minimum: 0, description: "The penalty for each squared hm3 of shortfall." },
    },
  },
  create: ({ target, weight }) =>
    withShape((storage: number) => (storage < target ? -weight * (target - storage) ** 2 : 0), {
      of: "storage",
      breaks: [target],
    }),
});
