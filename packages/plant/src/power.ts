import { defineGain, type GainPlugin, type GainTerm, withShape } from "@headrace/core";
import { byStep } from "./by-step";

export const power: GainPlugin = defineGain({
  name: "power",
  description: "A gain in every step of weight * volume^exponent. A negative weight makes it a cost.",
  options: {
    type: "object",
    required: ["of", "weight"],
    properties: {
      of: { enum: ["release", "storage", "spill"], description: "The volume: release, storage or spill." },
      weight: { type: ["number", "array"], items: { type: "number" }, description: "One number, or one a step." },
      exponent: { type: "number", exclusiveMinimum: 0, default: 1, description: "What the volume is raised to." },
    },
  },
  create({ of, weight, exponent }, context): GainTerm {
    const weights = byStep(weight, "weight", context);
    const term: GainTerm = (step) => {
      const factor = weights[step.instant - 1];
      return factor === 0 ? 0 : factor * Math.max(0, step[of]) ** exponent;
    };
    return withShape(term, { of });
  },
});
