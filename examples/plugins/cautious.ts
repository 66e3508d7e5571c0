import { defineCriterion } from "@headrace/core";

export default defineCriterion({
  name: "cautious",
  description:
    "The mean gain, less a fine for each miss, where what a year lacks of `target` counts `aversion` times more.",
  options: {
    type: "object",
    required: ["target"],
    properties: {
      target: { type: "number" },
      aversion: { type: "number", minimum: 0, default: 1 },
      fine: { type: "number", minimum: 0, default: 0 },
    },
  },
  create: ({ target, aversion, fine }) => ({
    score(gain, held) {
      const net = gain - fine * held.filter((holds) => !holds).length;
      return net - aversion * Math.max(0, target - net);
    },
  }),
});
