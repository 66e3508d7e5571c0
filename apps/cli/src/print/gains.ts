import type { Problem } from "@headrace/core";

/** What a reader must know about how a problem's gains are counted; undefined if they are a plain sum. */
export function describeCounting({ discounts, endless, steps }: Problem): string | undefined {
  const lines = [
    discounts &&
      `Gains are discounted to the start: 1 earned after the last step counts as ${Number(discounts[steps].toPrecision(4))}.`,
    endless && "The horizon is endless: a year's gain includes all later years, by the policy's own tables.",
  ];
  return lines.filter(Boolean).join("\n") || undefined;
}
