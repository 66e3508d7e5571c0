import { defineProduction, type ProductionPlugin } from "@headrace/core";

export const curve: ProductionPlugin = defineProduction({
  name: "curve",
  description: "Production that is linear between points, starting from [0, 0] unless a point gives release 0.",
  options: {
    type: "object",
    required: ["points"],
    properties: {
      points: {
        type: "array",
        minItems: 1,
        items: { type: "array", minItems: 2, maxItems: 2, items: { type: "number", minimum: 0 } },
        description: "Pairs [release in hm3, MWh], by rising release, reaching release.max.",
      },
    },
  },
  create({ points: given }, { dam, refuse }) {
    given.forEach(([release], index) => {
      if (index > 0 && release <= given[index - 1][0]) {
        refuse(
          ["points", index],
          `has a release of ${release} hm3, after one of ${given[index - 1][0]}. List the points by rising release.`,
        );
      }
    });
    const points = given[0][0] > 0 ? [[0, 0], ...given] : given;
    const [last, most] = points[points.length - 1];
    const needed = Math.max(...dam.release.max);
    if (last < needed * (1 - 1e-9)) {
      refuse(
        "points",
        `ends at ${last} hm3, short of release.max (${needed} hm3). Add a point for the largest release.`,
      );
    }
    return (release) => {
      if (release >= last) return most;
      let index = 1;
      while (points[index][0] <= release) index++;
      const [from, low] = points[index - 1];
      const [to, high] = points[index];
      return low + ((high - low) * (release - from)) / (to - from);
    };
  },
});
