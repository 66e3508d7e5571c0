import { formatPercent } from "@headrace/core";
import type { LimitValue, LimitValues } from "@headrace/simulator";
import { amount, plural, volume } from "../wording";
import type { Table } from "./table";

export const limitName = ({ kind, name }: LimitValue): string =>
  kind === "link" || kind === "pump" ? `${name} (${kind})` : `${name}, ${kind}`;

const sourceOf = (limits: readonly LimitValue[]): string =>
  limits.some(({ solvedAgain }) => solvedAgain)
    ? "from solving the study again with it a little higher, or else by the policy's own values"
    : "by the policy's own values";

export const limitsMeaning = ({ scenarios, limits }: LimitValues, firstStep?: number): string[] => [
  "A limit binds in a step if it is reached in at least one block of hours.",
  limits.some(({ value }) => value)
    ? `One more hm3 is what ${firstStep ? "the rest of the year" : "a year"} would gain if the limit were 1 hm3 higher in every step, ${sourceOf(limits)}. It holds for small changes.`
    : "This policy has no values in money, so what a higher limit would earn is not known.",
  `Estimates from ${plural(scenarios, "simulated year")}.`,
];

export function limitsTable(result: LimitValues, firstStep?: number): Table {
  const scale = 100 * Math.max(...result.limits.map(({ value }) => Math.abs(value?.mean ?? 0)));
  const rows = result.limits.map((limit) => {
    const { max, binding, value } = limit;
    return [
      limitName(limit),
      volume(max),
      binding.mean > 0 ? `${formatPercent(binding.mean, 1)} ± ${formatPercent(binding.standardError, 1)}` : "none",
      value && binding.mean > 0
        ? amount(value.mean, scale) + (limit.solvedAgain ? "" : ` ± ${amount(value.standardError, scale)}`)
        : "-",
    ];
  });
  return {
    heads: ["Limit", "Size, hm3", "Steps in which it binds", "One more hm3"],
    rows,
    notes: [
      ...limitsMeaning(result, firstStep),
      "The standard errors are those of the sampling alone, so a figure from solving again has none.",
    ],
  };
}
