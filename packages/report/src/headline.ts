import { dateAt, formatPercent, type Summary } from "@headrace/core";
import { answerComparison, answerHistory, answerReliability, answerViability } from "./answers";
import { describeBound } from "./bound";
import type { PolicyFindings, ReportData } from "./data";
import { describeDemand } from "./demand";
import { answerFit } from "./tables/fit";
import { amount, distinct, plural, volume } from "./wording";

/** More constraints than this are summed up in a sentence, and left to their table. */
const SPELLED_OUT = 5;

const inUnit = ({ goal, bound, objective }: Summary, value: number): string =>
  goal?.unit === "probability"
    ? formatPercent(value, 3)
    : amount(value, Math.max(Math.abs(bound), Math.abs(objective)));

function gainSentences(summary: Summary, risk?: string): string[] {
  const { objective, expectedGain, standardError, criterion, goal, interpolated, laterYearsOnGrid } = summary;
  const error = `an estimate, with a standard error of ${inUnit(summary, standardError)}`;
  const rest = summary.firstStep ? " for the rest of the year" : "";
  if (!goal && criterion === "expected") {
    const kind = standardError > 0 ? error : laterYearsOnGrid ? "exact for the first year" : "exact";
    const later = laterYearsOnGrid ? "; later years are those of the discretised problem" : "";
    return [`This policy's expected gain${rest} is ${inUnit(summary, objective)} (${kind}${later}).`];
  }
  const own = goal?.atLeast ? "a lower bound" : "exact";
  const kind = standardError > 0 ? error : goal && interpolated ? `${own} for the discretised problem` : own;
  const estimated = standardError > 0 || (goal && interpolated);
  const mean = laterYearsOnGrid ? "that of the discretised problem" : estimated ? "an estimate" : "exact";
  return [
    `This policy's objective${rest}, "${goal?.label ?? risk ?? criterion}", is ${inUnit(summary, objective)} (${kind}).`,
    `Its expected gain${rest} is ${amount(expectedGain)} (${mean}).`,
  ];
}

function priceSentence(summary: Summary, { cost, multiplier, required }: Summary["constraints"][number]): string {
  if (summary.goal) return "";
  if (cost === undefined) {
    return multiplier > 0 && required !== null
      ? ` One more point of probability is priced at ${inUnit(summary, multiplier / 100)} (an estimate).`
      : "";
  }
  return ` It costs ${inUnit(summary, cost)}: the ${describeBound(summary).name} would be that much higher without it.`;
}

function constraintSentences(summary: Summary): string[] {
  const { constraints, standardError: error } = summary;
  const names = distinct(constraints);
  const isShort = ({ probability, required, standardError }: Summary["constraints"][number]): boolean =>
    probability + 2 * standardError < (required ?? 0) - 1e-9;
  const sentences = constraints.map((constraint, index) => {
    const { probability, standardError, required } = constraint;
    const kind = standardError + error > 0 ? `an estimate, ± ${formatPercent(standardError)}` : "exact";
    const against = `, ${isShort(constraint) ? "short of" : "against"} the ${formatPercent(required ?? 0)} required`;
    return `${summary.firstStep ? "From today, " : ""}"${names[index]}" holds in ${formatPercent(probability)} of years (${kind})${required ? against : ""}.${describeDemand(constraint)}${priceSentence(summary, constraint)}`;
  });
  if (constraints.length <= SPELLED_OUT) return sentences;
  const short = sentences.filter((_, index) => isShort(constraints[index]));
  return [
    `Of ${plural(constraints.length, "constraint")}, ${short.length === 0 ? "all" : constraints.length - short.length} hold as often as required (${error > 0 ? "estimates" : "exact"}).`,
    ...short,
  ];
}

function minimumSentences({ dams, calendar, scenarios }: PolicyFindings): string[] {
  return dams.flatMap(({ name, underMinimum: under }) => {
    if (!under || under.probability === 0) return [];
    const instant = 1 + under.steps.findIndex(({ probability }) => probability > 0);
    const when = calendar ? `on ${dateAt(calendar, instant)}` : `at instant ${instant}`;
    return `"${name}" is under its minimum storage in ${formatPercent(under.probability)} of years (an estimate from ${plural(scenarios, "simulated year")}), first ${when}, by up to ${volume(under.max)} hm³.`;
  });
}

function distanceSentence(summary: Summary): string {
  const { bound, gap, standardError, goal, criterion, objective } = summary;
  const { name, meaning, scope } = describeBound(summary);
  if (!scope) return `Its distance from the best policy is unknown: ${meaning}.`;
  const beats = goal || criterion !== "expected" ? "has an objective over" : "does better than";
  const limit = `No ${scope.rivals} ${beats} ${inUnit(summary, bound)} (an ${name})`;
  if (gap === 0) return `${limit}, so this one is ${scope.best}.`;
  if (gap < 0) {
    const why =
      standardError > 0
        ? "is at that bound, within its error"
        : "earns more, because it holds a constraint less often than required";
    return `${limit}. This one ${why}.`;
  }
  const distance =
    goal?.unit === "probability" ? formatPercent(bound - objective, 3).replace("%", " points") : formatPercent(gap, 3);
  return `${limit}, so this one is within ${standardError > 0 ? "about " : ""}${distance} of ${scope.best}.`;
}

/** The answer in plain words, a sentence or two an entry. */
export function headline({ policy, fit, backtest, reliability, viability, comparison }: ReportData): string[] {
  return [
    policy && [
      ...gainSentences(policy.summary, policy.risk),
      ...constraintSentences(policy.summary),
      distanceSentence(policy.summary),
      ...minimumSentences(policy),
    ],
    fit && !policy ? answerFit(fit) : undefined,
    backtest && answerHistory(backtest),
    reliability && answerReliability(reliability),
    viability && answerViability(viability),
    comparison && answerComparison(comparison),
  ].flatMap((sentences) => sentences ?? []);
}
