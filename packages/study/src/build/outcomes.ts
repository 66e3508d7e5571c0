import type { OutcomeBlock } from "@headrace/core";
import type { StudyDefinition } from "../definition";
import type { Faults } from "../faults";
import { fewerInflows, fewerPairs, fewerPrices } from "./reduce";
import { inflowsOf, pairedBlocks, pricesOf } from "./rows";
import type { Side } from "./sides";

/** The blocks of one step in one regime. A side that is at fault is absent. */
export function blocksOf(
  definition: StudyDefinition,
  step: number,
  inflows: Side | undefined,
  prices: Side | undefined,
  faults: Faults,
): OutcomeBlock[] {
  const [rows, price] = [inflows?.series.map((each) => each[step]) ?? [], prices?.series[0]?.[step]];
  const [inflowWeights, priceWeights] = [inflows?.weights?.[step], prices?.weights?.[step]];
  const most = (section: "inflows" | "prices"): number =>
    (faults.isSound(section, "outcomes") && definition[section].outcomes) || Infinity;
  if (price && definition.prices.paired === true) {
    if (most("prices") < Infinity)
      faults.add(["prices", "outcomes"], "cannot go with `paired`. Use inflows.outcomes, which reduces the pairs.");
    return (
      faults.attempt(() => fewerPairs(pairedBlocks(rows, price, inflowWeights, priceWeights), most("inflows"))) ?? []
    );
  }
  return [
    {
      inflows: faults.attempt(() => fewerInflows(inflowsOf(rows, inflowWeights), most("inflows"))) ?? [],
      prices: (price && faults.attempt(() => fewerPrices(pricesOf(price, priceWeights), most("prices")))) ?? [],
    },
  ];
}
