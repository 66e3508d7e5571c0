import { dateAt } from "@headrace/core";
import { parseHTML } from "linkedom";
import type { PolicyFindings, ReportData } from "./data";
import { stepName } from "./draw/time";
import { headline } from "./headline";
import { Html, html } from "./page/html";
import { notesHtml, sectionHtml, tableHtml } from "./page/parts";
import { STYLESHEET } from "./page/stylesheet";
import { sectionsOf } from "./sections";
import { constraintsTable, figuresTable } from "./tables/solution";
import { gridStep, plural } from "./wording";

/** Warnings put a study's keys between backticks. */
const withCode = (text: string): Html[] =>
  text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html`<code>${part}</code>` : html`${part}`));

function describePolicy(policy: PolicyFindings): string {
  const { dams, steps, calendar, summary, firstStep = 0 } = policy;
  const start = calendar ? ` from ${dateAt(calendar, firstStep)}` : firstStep > 0 ? ` from step ${firstStep}` : "";
  const span = plural(steps - firstStep, stepName(policy)) + start;
  return `${plural(dams.length, "dam")}, ${span}. Solved by "${summary.solver}" on a grid of ${gridStep(summary.grid)}\u00a0hm³.`;
}

function figuresHtml({ summary, risk }: PolicyFindings): Html {
  const constraints = constraintsTable(summary);
  const lottery = summary.lottery && [
    `The policy is a lottery: one of its ${plural(summary.lottery.length, "member")} is drawn once a year.`,
  ];
  return html`${tableHtml({ ...figuresTable(summary, risk !== undefined), notes: lottery })}${constraints && tableHtml(constraints)}${notesHtml(summary.advice)}`;
}

/** The whole report as one HTML page, with no script and nothing to fetch. */
export function reportPage(data: ReportData): string {
  const { name, policy, backtest, comparison, notes } = data;
  const { document } = parseHTML("<!doctype html><html></html>");
  const sections = sectionsOf(data);
  const warnings = [...new Set([...data.warnings, ...(backtest?.warnings ?? [])])];
  const seed = policy?.seed ?? comparison?.result.seed;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name}: Headrace report</title>
<link rel="icon" href="data:,">
<style>${new Html(STYLESHEET)}</style>
</head>
<body>
<main>
<h1>${name}</h1>
${policy && notesHtml([describePolicy(policy)])}
<div class="answer">${headline(data).map((sentence) => html`<p>${sentence}</p>`)}</div>
${warnings.length > 0 && html`<div class="warnings">${warnings.map((warning) => html`<p><strong>Warning:</strong> ${withCode(warning)}</p>`)}</div>`}
${policy && figuresHtml(policy)}${notesHtml(notes)}
${sections.length > 2 && html`<nav aria-label="Contents">${sections.map(({ id, title }) => html`<a href="#${id}">${title}</a>`)}</nav>`}
${sections.map((section) => sectionHtml(section, document))}
</main>
<footer>Made by Headrace. Money is in the currency of the study's prices, and 1 hm³ is a million cubic metres.${seed !== undefined && ` Simulated years use seed ${seed}.`}</footer>
</body>
</html>
`.source;
}
