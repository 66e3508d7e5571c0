import { defineProduction, type ProductionPlugin, withShape } from "@headrace/core";
import { checkRising, positivePairs, through } from "./points";

export const curve: ProductionPlugin = defineProduction({
  name: "curve",
  description: "Production that is linear between points, starting from [0, 0] unless a point gives release 0.",
  options: {
    type: "object",
    required: ["points"],
    properties: {
      points: {
        ...positivePairs,
        description: "Pairs [release in hm3, MWh], by rising release, reaching release.max.",
      },
    },
  },
  create({ points: given }, context) {
    checkRising(given, "points", "release", context);
    const points = given[0][0] > 0 ? [[0, 0], ...given] : given;
    const [last, most] = points[points.length - 1];
    const needed = Math.max(...context.dam.release.max);
    if (last < needed * (1 - 1e-9)) {
      context.refuse(
        "points",
        `ends at ${last} hm3, short of release.max (${needed} hm3). Add a point for the largest release.`,
      );
    }
    const energy = through(points);
    return withShape((release: number) => (release >= last ? most : energy(release)), {
      of: "release",
      breaks: points.map(([release]) => release),
    });
  },
});
