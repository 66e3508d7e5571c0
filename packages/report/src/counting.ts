import { dateAt, type Problem } from "@headrace/core";

/** Undefined unless the plan starts from today. */
export function describeRest({ firstStep, calendar }: Problem): string | undefined {
  if (!firstStep) return undefined;
  const start = calendar ? `${dateAt(calendar, firstStep)} (step ${firstStep})` : `step ${firstStep}`;
  return `Gains and probabilities are for the rest of the year, from ${start}.`;
}

/**
 * What a reader must know about how a problem's gains are counted; undefined if they are a plain sum.
 * `unsettled` says that there is a final value, which this problem may not hold yet.
 */
export function describeCounting(problem: Problem, unsettled = false): string | undefined {
  const { dams, discounts, endless, steps, firstStep } = problem;
  const valued =
    unsettled ||
    dams.some(({ finalValue, storage: { min, max } }) => [...min, ...max].some((left) => finalValue(left) !== 0));
  const lines = [
    describeRest(problem),
    valued && "Gains include the final value of the water left at the end, which is not income of the year.",
    discounts &&
      `Gains are discounted to ${firstStep ? "today" : "the start"}: 1 earned after the last step counts as ${Number(discounts[steps].toPrecision(4))}.`,
    endless && "The horizon is endless: a year's gain includes all later years, by the policy's own tables.",
  ];
  return lines.filter(Boolean).join("\n") || undefined;
}
