import type { Study } from "@headrace/study";

/** Whether the last step of `today.history` tells something of the regime. */
function historySetsRegime({ definition, problem: { regimes, firstStep = 0 } }: Study): boolean {
  const last = definition.today?.rows?.find(({ step }) => step === firstStep - 1);
  if (!last || !regimes?.limits) return false;
  return Boolean(
    (last.inflow && regimes.limits[last.step].length > 0) || (last.price !== undefined && regimes.priceLimits),
  );
}

/** For a study whose promise rests on what is known of this year, which the recorded years do not share. */
export function thisYearWarnings(study: Study): string[] {
  const played =
    "but the years played are history's, wet and dry alike. A difference between the two is no fault of the model.";
  return [
    Object.keys(study.definition.inflows.forecast ?? {}).length > 0 &&
      `The promise is for the forecast in \`inflows.forecast\`, ${played} Remove the forecast to test the model.`,
    historySetsRegime(study) &&
      `The promise is for a river as wet or as dry as in the last step of \`today.history\`, ${played} Remove that history to test the model.`,
  ].filter((warning) => typeof warning === "string");
}
