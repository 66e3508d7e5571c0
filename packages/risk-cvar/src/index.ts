import { defineRisk, type RiskPlugin } from "@headrace/core";

export const cvar: RiskPlugin = defineRisk({
  name: "cvar",
  description: "In every step, (1 - weight) * the mean + weight * the mean of the worst outcomes.",
  options: {
    type: "object",
    required: ["weight", "worst"],
    properties: {
      weight: {
        type: "number",
        minimum: 0,
        maximum: 1,
        description: "How much the worst outcomes count, from 0 to 1.",
      },
      worst: { type: "number", exclusiveMinimum: 0, maximum: 1, description: "Their share: 0.1 is the worst tenth." },
    },
  },
  create: ({ weight, worst }) => [
    { weight: 1 - weight, worst: 1 },
    { weight, worst },
  ],
});

export default cvar;
