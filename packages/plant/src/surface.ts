import { defineEvaporation, type Evaporation, type EvaporationPlugin, withShape } from "@headrace/core";
import { byStep } from "./by-step";
import { byStorage, positivePairs } from "./points";

export const surface: EvaporationPlugin = defineEvaporation({
  name: "surface",
  description: "A depth of water lost over the lake's area at the start of the step.",
  options: {
    type: "object",
    required: ["depth", "area"],
    properties: {
      depth: {
        type: ["number", "array"],
        minimum: 0,
        items: { type: "number", minimum: 0 },
        description: "The mm lost in a step. One number, or one a step.",
      },
      area: { ...positivePairs, description: "Pairs [storage in hm3, km2], by rising storage." },
    },
  },
  create({ depth, area }, context): Evaporation {
    const [depths, areaAt] = [byStep(depth, "depth", context), byStorage(area, "area", context)];
    // A millimetre over a square kilometre is a thousandth of a hm3.
    const lost: Evaporation = (storage, step) => (depths[step] * Math.max(0, areaAt(storage))) / 1000;
    return withShape(lost, { of: "storage", breaks: area.map(([storage]) => storage) });
  },
});
