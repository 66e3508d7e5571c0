import { answerFit, averagesTable, runsTable, stepsTable } from "@headrace/report/text";
import type { Fit } from "@headrace/study";
import { laidOut, paragraphs } from "./text";

/** The verdict comes last, where a terminal leaves it in view. */
export function describeFit(fit: Fit): string {
  if (fit.tooShort) return answerFit(fit).join("\n");
  const byStep = fit.series.filter(({ dam }) => dam === undefined).map((series) => stepsTable(series, fit, "hm3"));
  return paragraphs(
    ...byStep.map((steps) => `The model beside the record. ${steps.title}\n${laidOut(steps)}`),
    byStep.length < fit.series.length && `--json has each dam by ${fit.calendar.step}.`,
    laidOut(averagesTable(fit, "hm3")),
    laidOut(runsTable(fit, "hm3")),
    answerFit(fit).join("\n"),
  );
}
