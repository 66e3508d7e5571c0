import { dateAt, formatPercent } from "@headrace/core";
import type { Estimate } from "@headrace/simulator";
import { greatest } from "d3-array";
import type { PolicyFindings, RuleFindings } from "../data";
import { amount, distinct, plural, volume } from "../wording";
import type { Table } from "./table";

export function missesTable({ summary, calendar, scenarios }: PolicyFindings, rules: readonly RuleFindings[]): Table {
  const names = distinct(summary.constraints);
  const when = (step: number): string => (calendar ? dateAt(calendar, step) : `step ${step}`);
  const rows = rules.map(({ misses, unmeasured }, index) => {
    const constraint = summary.constraints[index];
    const commonest = greatest(misses, ({ share }) => share);
    if (!commonest) return [names[index], unmeasured ? "not measured" : "in no step", "-", "-", "-"];
    const shown = (value: number): string => `${volume(value)} ${constraint.missUnit ?? "hm³"}`;
    const total = misses.reduce((sum, { share }) => sum + share, 0);
    return [
      names[index],
      [...new Set([misses[0].step, misses[misses.length - 1].step])].map(when).join(" to "),
      `${when(commonest.step)} (${formatPercent(commonest.share, 1)} of years)`,
      shown(misses.reduce((sum, { share, mean }) => sum + share * mean, 0) / total),
      shown(Math.max(...misses.map(({ max }) => max))),
    ];
  });
  return {
    heads: ["Rule", "Missed", "Most often", "Mean miss", "Worst miss"],
    rows,
    notes: [
      `Estimates from ${plural(scenarios, "simulated year")}. A miss is dated by the start of the step that it falls in or ends.`,
    ],
  };
}

/** Undefined where the study was not solved again. */
export function ruleCostsTable({ summary }: PolicyFindings, rules: readonly RuleFindings[]): Table | undefined {
  if (!rules.some(({ without }) => without)) return undefined;
  const names = distinct(summary.constraints);
  const own = { mean: summary.expectedGain, standardError: summary.standardError };
  const shown = ({ mean, standardError }: Estimate): string =>
    `${amount(mean, own.mean)} ${standardError > 0 ? `± ${amount(standardError, own.mean)}` : "(exact)"}`;
  const rows = rules.map(({ without }, index) => [
    names[index],
    shown(own),
    ...(without
      ? [
          without,
          { mean: without.mean - own.mean, standardError: Math.hypot(without.standardError, own.standardError) },
        ].map(shown)
      : ["not solved", "-"]),
  ]);
  return {
    heads: ["Rule", "Gain with it", "Gain without it", "What it costs"],
    rows,
    notes: [
      "Expected gains of this policy, and of the one that the same solver finds with that rule left out and the others kept. A figure after ± is the standard error of an estimate. Each policy may fall short of the best by its gap, so a rule that costs little may show a cost under 0. The costs do not add up.",
    ],
  };
}
