import type { Blocks } from "@headrace/core";
import type { StudyDefinition } from "../definition";
import { refuseAt } from "../faults";
import { sum } from "../sum";

const PATH = ["prices", "blocks"];
/** Thirds may be written 0.333. */
const ROUNDING = 2e-3;

export function buildBlocks({ prices: { blocks } }: StudyDefinition): Blocks | undefined {
  if (blocks === undefined) return undefined;
  if (typeof blocks === "number") return refuseAt(PATH, "is a number.");
  const total = sum(blocks.map(({ share }) => share));
  if (Math.abs(total - 1) > ROUNDING)
    refuseAt(
      PATH,
      `has shares that sum to ${Number(total.toPrecision(6))}. They are shares of the step's hours, so make them sum to 1.`,
    );
  return (_, price) => blocks.map(({ share, factor }) => ({ share: share / total, price: factor * price }));
}
