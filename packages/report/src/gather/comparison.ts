import type { RunControl } from "@headrace/core";
import { type Comparison, simulate } from "@headrace/simulator";
import type { SolvedStudy } from "@headrace/study";
import type { ComparisonFindings, ReportData } from "../data";
import { distinct } from "../wording";
import { emptyReport, yearsFor } from "./policy";
import { reservoirsOf } from "./windows";

/** The report on what `compare` found for these policies, with the storage that each keeps. */
export async function gatherComparison(
  named: readonly { name: string; solved: SolvedStudy }[],
  result: Comparison,
  control: RunControl = {},
): Promise<ReportData> {
  const problems = named.map(({ solved }) => solved.policy.problem);
  const [first] = problems;
  const storageYears = Math.min(result.scenarios, yearsFor(first));
  const policies: ComparisonFindings["policies"] = [];
  for (const [index, name] of distinct(named).entries()) {
    const { policy, summary } = named[index].solved;
    const { dams } = await simulate(policy, { ...control, scenarios: storageYears, seed: result.seed });
    policies.push({ name, summary, storage: dams.map(({ storage }) => storage) });
  }
  const judge = problems.find(({ constraints }) => constraints.length > 0) ?? first;
  return {
    ...emptyReport(named[0].solved.study),
    warnings: result.warnings,
    comparison: {
      steps: first.steps,
      calendar: first.calendar,
      firstStep: first.firstStep,
      result,
      policies,
      storageYears,
      dams: reservoirsOf(judge),
    },
  };
}
