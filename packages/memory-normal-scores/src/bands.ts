import type { Chain } from "@headrace/core";
import { sumSimple } from "simple-statistics";
import type { Atom } from "./marginal";

/** Stands for a limit that nothing reaches, since JSON has no infinity. */
const OUT_OF_REACH = 1e18;

/** One step's outcomes in regimes. The lists are by regime. */
export interface Bands {
  chances: number[];
  limits: number[];
  /** A regime with no chance has those of its nearest neighbour. */
  outcomes: Chain["outcomes"][number];
}

/**
 * The share of steps under the top of each regime but the last. For inflows the regimes are narrow at the dry end, where
 * promises are lost: with nine, the driest holds 2.5% of steps and the middle one 17%.
 */
export function cutsOf(count: number, of: "inflows" | "prices"): number[] {
  return Array.from({ length: count - 1 }, (_, index) => {
    const share = (index + 1) / count;
    return of === "prices" ? share : 0.1 * share + 0.9 * Math.sin((Math.PI * share ** 1.15) / 2) ** 2;
  });
}

/** The regimes that hold the 15th, 50th and 85th percentiles have plain names, and the others are counted from them. */
export function namesOf(cuts: readonly number[], of: "inflows" | "prices"): string[] {
  const words = of === "prices" ? ["low", "middle", "high"] : ["dry", "normal", "wet"];
  const anchors = [0.15, 0.5, 0.85].map((share) => cuts.filter((cut) => cut < share).length);
  return Array.from({ length: cuts.length + 1 }, (_, regime) => {
    const distances = anchors.map((anchor) => Math.abs(anchor - regime));
    const nearest = [0, 2, 1].find((index) => distances[index] === Math.min(...distances)) as number;
    const offset = regime - anchors[nearest];
    return offset === 0 ? words[nearest] : `${words[nearest]}${offset > 0 ? "+" : ""}${offset}`;
  });
}

export const nearestWith = (chances: readonly number[], regime: number): number =>
  [...chances.keys()]
    .filter((other) => chances[other] > 0)
    .sort((a, b) => Math.abs(a - regime) - Math.abs(b - regime))[0];

/** Each outcome goes whole into the regime that holds its middle, so equal totals are never parted. */
export function bandsOf(atoms: readonly Atom[], cuts: readonly number[]): Bands {
  const members = Array.from({ length: cuts.length + 1 }, (): Atom[] => []);
  let under = 0;
  for (const atom of atoms) {
    members[cuts.filter((cut) => cut < under + atom.chance / 2).length].push(atom);
    under += atom.chance;
  }
  const chances = members.map((band) => sumSimple(band.map(({ chance }) => chance)));
  const limits = cuts.map((_, regime) => {
    const [below, above] = [
      members
        .slice(0, regime + 1)
        .flat()
        .at(-1),
      members
        .slice(regime + 1)
        .flat()
        .at(0),
    ];
    return below && above ? (below.total + above.total) / 2 : below ? OUT_OF_REACH : -OUT_OF_REACH;
  });
  const outcomes = members.map((_, regime) => {
    const filled = nearestWith(chances, regime);
    return members[filled].flatMap(({ samples, chance }) =>
      samples.map((sample) => ({ ...sample, weight: chance / chances[filled] / samples.length })),
    );
  });
  return { chances, limits, outcomes };
}
