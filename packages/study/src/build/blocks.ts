import type { Blocks } from "@headrace/core";
import type { RecordDefinition, StudyDefinition } from "../definition";
import { refuseAt } from "../faults";
import { chosenYears } from "../records/years";
import { sum } from "../sum";
import type { Clock } from "./clock";
import { type Curve, curveOf, mover } from "./forward";

const PATH = ["prices", "blocks"];
/** Thirds may be written 0.333. */
const ROUNDING = 2e-3;

/** A recorded period: its mean price, and that of each block. */
interface Period {
  price: number;
  blocks: number[];
}

/** By rising price, at the level of any forward curve. Periods with one price are merged, since only the price tells them apart. */
function periodsOf(record: RecordDefinition, step: number, count: number, curve?: Curve): Period[] {
  const { table, scale = 1 } = record;
  const recorded = chosenYears(record).flatMap((year) => {
    const [price, blocks] = [table?.years[year][step + 1], table?.blocks?.[year]?.[step]];
    if (typeof price !== "number") return [];
    if (blocks?.length !== count)
      refuseAt(
        ["prices", "record", "table"],
        "was made for another number of blocks. Remove it, and load the study again.",
      );
    return [{ price: scale * price, blocks: blocks.map((each) => scale * each) }];
  });
  const move = mover(sum(recorded.map(({ price }) => price)) / recorded.length, curve?.[step]);
  return [...new Set(recorded.map(({ price }) => price))]
    .sort((a, b) => a - b)
    .map((price) => {
      const alike = recorded.filter((period) => period.price === price);
      return {
        price: move(price),
        blocks: alike[0].blocks.map((_, block) => move(sum(alike.map(({ blocks }) => blocks[block])) / alike.length)),
      };
    });
}

/** A price that was not recorded takes the blocks of the periods on either side of it, or those of the nearest, moved to it. */
function pricesAt(periods: readonly Period[], price: number, count: number): number[] {
  if (periods.length === 0) return new Array<number>(count).fill(price);
  const next = periods.findIndex((period) => period.price >= price);
  if (next <= 0) {
    const nearest = periods[next < 0 ? periods.length - 1 : 0];
    return nearest.blocks.map(mover(nearest.price, price));
  }
  const [low, high] = [periods[next - 1], periods[next]];
  const part = (price - low.price) / (high.price - low.price);
  return low.blocks.map((each, block) => (1 - part) * each + part * high.blocks[block]);
}

export function buildBlocks(definition: StudyDefinition, clock: Clock, firstStep: number): Blocks | undefined {
  const { blocks, record } = definition.prices;
  if (blocks === undefined) return undefined;
  if (typeof blocks === "number") {
    if (!record)
      refuseAt(
        PATH,
        `is ${blocks}, a number of blocks, which needs hourly prices in prices.record. Add those, or list the blocks, as in [{share: 0.25, factor: 1.6}, {share: 0.75, factor: 0.8}].`,
      );
    const curve = curveOf(definition, clock, firstStep);
    const periods = Array.from({ length: clock.steps }, (_, step) => periodsOf(record, step, blocks, curve));
    return (step, price) =>
      pricesAt(step < firstStep ? [] : periods[step], price, blocks).map((each) => ({
        share: 1 / blocks,
        price: each,
      }));
  }
  const total = sum(blocks.map(({ share }) => share));
  if (Math.abs(total - 1) > ROUNDING)
    refuseAt(
      PATH,
      `has shares that sum to ${Number(total.toPrecision(6))}. They are shares of the step's hours, so make them sum to 1.`,
    );
  return (_, price) => blocks.map(({ share, factor }) => ({ share: share / total, price: factor * price }));
}
