import type { Problem } from "@headrace/core";

/**
 * What a reader must know about how a problem's gains are counted; undefined if they are a plain sum.
 * `unsettled` says that there is a final value, which this problem may not hold yet.
 */
export function describeCounting({ dams, discounts, endless, steps }: Problem, unsettled = false): string | undefined {
  const valued =
    unsettled ||
    dams.some(({ finalValue, storage: { min, max } }) => [...min, ...max].some((left) => finalValue(left) !== 0));
  const lines = [
    valued && "Gains include the final value of the water left at the end, which is not income of the year.",
    discounts &&
      `Gains are discounted to the start: 1 earned after the last step counts as ${Number(discounts[steps].toPrecision(4))}.`,
    endless && "The horizon is endless: a year's gain includes all later years, by the policy's own tables.",
  ];
  return lines.filter(Boolean).join("\n") || undefined;
}
