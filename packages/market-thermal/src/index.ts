import { defineMarket, type MarketPlugin } from "@headrace/core";

const energy = { type: ["number", "string"], minimum: 0 } as const;
const energies = { type: ["number", "string", "array"], minimum: 0, items: energy } as const;
const costs = { type: ["number", "array"], minimum: 0, items: { type: "number", minimum: 0 } } as const;
const UNITS = "One value or one a step, in MWh a step or in MW.";

export const thermal: MarketPlugin = defineMarket({
  name: "thermal",
  yields: true,
  description: "The cheapest thermal plants meet what the dams leave of a demand. The gain is minus that cost.",
  ignoresPrices: true,
  options: {
    type: "object",
    required: ["demand", "plants", "deficitCost"],
    properties: {
      demand: { ...energies, description: UNITS },
      plants: {
        type: "array",
        items: {
          type: "object",
          required: ["max", "cost"],
          additionalProperties: false,
          properties: {
            max: { ...energies, description: `The most that it makes. ${UNITS}` },
            cost: { ...costs, description: "For each MWh. One value, or one a step." },
          },
        },
      },
      deficitCost: { ...costs, description: "For each MWh of the demand that is not met. One value, or one a step." },
    },
  },
  create(options, context) {
    const byStep = (given: number | readonly number[], option: (string | number)[]): readonly number[] => {
      if (typeof given === "number") return new Array<number>(context.steps).fill(given);
      if (given.length === context.steps) return given;
      return context.refuse(
        option,
        `has ${given.length} values for ${context.steps} steps. Give one a step, or a single number.`,
      );
    };
    const demand = context.energies(options.demand, "demand");
    const plants = options.plants.map(({ max, cost }, index) => ({
      max: context.energies(max, ["plants", index, "max"]),
      cost: byStep(cost, ["plants", index, "cost"]),
    }));
    const deficit = byStep(options.deficitCost, ["deficitCost"]);
    // By step, the plants that are cheaper than a deficit, in the order in which they are called on.
    const merit = demand.map((_, step) =>
      plants
        .map(({ max, cost }) => ({ max: max[step], cost: cost[step] }))
        .filter(({ cost }) => cost < deficit[step])
        .sort((a, b) => a.cost - b.cost),
    );
    return {
      gain({ step, share, energy: delivered }) {
        let left = Math.max(0, share * demand[step] - delivered);
        let gain = 0;
        for (const { max, cost } of merit[step]) {
          const made = Math.min(left, share * max);
          gain -= cost * made;
          left -= made;
        }
        return gain - deficit[step] * left;
      },
      breaks({ step, share }) {
        const breaks = [share * demand[step]];
        for (const { max } of merit[step]) breaks.push(breaks[breaks.length - 1] - share * max);
        return breaks;
      },
    };
  },
});

export default thermal;
