// The plain words for a back-test, a frontier and a comparison.
import type { Backtest } from "@headrace/backtest";
import { formatPercent } from "@headrace/core";
import { greatest, maxIndex, sort } from "d3-array";
import type { ComparisonFindings, ReportData } from "./data";
import { describeRun } from "./tables/backtest";
import { amount, distinct, percent, plural, volume } from "./wording";

export function answerHistory(result: Backtest): string[] {
  const { years, gain, foresight, constraints, shortages, leaveOut, carry, firstStep } = result;
  const show = (value: number): string => amount(value, gain.mean);
  const error = years.length > 1 ? ` ± ${show(gain.standardError)} (an estimate, with its standard error)` : "";
  const share =
    foresight?.share === undefined
      ? ""
      : ` That is ${formatPercent(foresight.share, 1)} of what the ${foresight.optimal ? "optimal plans" : "best plans found"} with perfect foresight earn.`;
  const names = distinct(constraints);
  const how = [
    leaveOut && ", each under a policy solved without it",
    carry && ", with the storages carried from year to year and no final value counted",
    firstStep && `, with the rest of each played from today's storages at step ${firstStep}`,
  ].filter(Boolean);
  return [
    `Over ${plural(years.length, "recorded year")}${how.join("")}, the mean gain is ${show(gain.mean)}${error}.${share}`,
    ...constraints.map(
      ({ frequency, promised, interval, longestRun }, index) =>
        `In history "${names[index]}" holds in ${formatPercent(frequency, 1)} of years (95% interval: ${interval.map((end) => formatPercent(end, 1)).join(" to ")}), against ${formatPercent(promised, 1)} promised.${longestRun?.max ? ` Its longest run of missed years is ${describeRun(longestRun)}.` : ""}`,
    ),
    ...shortages.flatMap(({ dam, longestRun }) =>
      longestRun?.max
        ? [
            `The longest run of years in which "${dam}" falls short of its minimum release is ${describeRun(longestRun)}.`,
          ]
        : [],
    ),
  ];
}

export function answerReliability({ name, points }: NonNullable<ReportData["reliability"]>): string[] {
  const sorted = sort(points, ({ required }) => required);
  const solved = sorted.flatMap(({ required, summary }) => (summary ? [{ required, ...summary }] : []));
  const unreached = sorted.find(({ summary }) => !summary);
  const beyond = unreached
    ? [`No policy was found that holds "${name}" in ${percent(unreached.required)} of years.`]
    : [];
  if (solved.length === 0) return beyond;
  const [first, last] = [solved[0], solved[solved.length - 1]];
  const show = (value: number): string => amount(value, first.bound);
  const at = ({ required, objective, standardError, criterion }: typeof first): string =>
    `With "${name}" required in ${percent(required)} of years, the ${criterion === "expected" ? "expected gain" : "objective"} is ${show(objective)} (${standardError > 0 ? `an estimate, ± ${show(standardError)}` : "exact"}).`;
  const lost = first.objective - last.objective;
  const share = first.objective > 0 ? `, or ${formatPercent(lost / first.objective, 1)}` : "";
  const cost = lost > 0 ? `costs ${last.standardError > 0 ? "about " : ""}${show(lost)}${share}` : "costs nothing";
  if (last === first) return [at(first), ...beyond];
  const span = `${percent(last.required)} of years rather than ${percent(first.required)}`;
  return [`Holding "${name}" in ${span} ${cost}.`, at(first), at(last), ...beyond];
}

export function answerViability({ name, points, interpolated }: NonNullable<ReportData["viability"]>): string[] {
  const sentences = [0.9, 0.5].map((chance) => {
    const viable = points.filter(({ probability }) => probability >= chance);
    const best = greatest(viable, (a, b) => a.gain - b.gain || a.probability - b.probability || a.level - b.level);
    const odds = `a chance of ${formatPercent(chance)}`;
    if (!best) return `No gain and level on the map is shown to have ${odds}.`;
    const levels = viable.filter(({ gain }) => gain === best.gain).map(({ level }) => level);
    const [low, high] = [Math.min(...levels), Math.max(...levels)].map(volume);
    return `The highest gain on the map with ${odds} or more is ${amount(best.gain)}, with "${name}" at ${low === high ? low : `${low} to ${high}`} hm³.`;
  });
  return [
    ...sentences,
    `Each chance is that of earning the gain and holding every constraint in the same year, and is a lower bound${interpolated ? " for the discretised problem" : ""}.`,
  ];
}

export function answerComparison({ result, policies }: ComparisonFindings): string[] {
  const [first] = result.policies;
  const show = (value: number): string => amount(value, first.gain.mean);
  const names = distinct(first.constraints);
  const sentences = result.policies.map(({ gain, ahead, constraints }, index) => {
    const { mean, standardError } = gain.difference;
    const doubt = Math.abs(mean) < 2 * standardError ? ", which chance alone could explain" : "";
    const against =
      mean === 0 && standardError === 0
        ? " That is the same, year by year."
        : ` That is ${show(Math.abs(mean))} ± ${show(standardError)} ${mean < 0 ? "less" : "more"} than ${policies[0].name}${doubt}, and it is ahead in ${formatPercent(ahead, 1)} of years.`;
    const held = constraints.map((each, at) => `"${names[at]}" in ${percent(each.mean, each.standardError)}`);
    return `${policies[index].name} earns ${show(gain.mean)} ± ${show(gain.standardError)} on average.${index > 0 ? against : ""}${held.length > 0 ? ` It holds ${held.join(", ")} of years.` : ""}`;
  });
  const best = maxIndex(result.policies, ({ gain }) => gain.mean);
  const tied = result.policies.filter(({ gain }) => gain.mean === result.policies[best].gain.mean).length > 1;
  return [
    `${policies[best].name} has the ${tied ? "joint " : ""}highest estimated gain.`,
    ...sentences,
    `All are estimates from the same ${plural(result.scenarios, "simulated year")}, with their standard errors.`,
  ];
}
