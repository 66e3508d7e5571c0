import { formatPercent } from "@headrace/core";
import { comparisonTable, describeCounting } from "@headrace/report/text";
import { type Comparison, compare } from "@headrace/simulator";
import type { SolvedStudy } from "@headrace/study";
import type { Command } from "commander";
import { keepApart, openPolicy } from "../files";
import { type JsonFlag, type PluginFlags, type SamplingFlags, withJson, withPlugins, withSampling } from "../options";
import { laidOut, paragraphs, plural } from "../print/text";
import { type ReportFlag, reported, reportSaved, withReport } from "../report";
import { attended, print, printJson, warn } from "../terminal";

function describeComparison(comparison: Comparison, files: readonly string[], firstStep?: number): string {
  const { policies, scenarios, seed } = comparison;
  return paragraphs(
    `Estimates from the same ${plural(scenarios, "simulated year")}, seed ${seed}, with standard errors`,
    laidOut(comparisonTable(comparison, files, firstStep)),
    policies
      .slice(1)
      .map(
        ({ ahead }, index) => `${files[index + 1]} earns more than ${files[0]} in ${formatPercent(ahead, 1)} of years.`,
      )
      .join("\n"),
  );
}

export function addCompare(program: Command): void {
  withReport(withJson(withSampling(withPlugins(program.command("compare")))))
    .description("play several policies on the same years")
    .argument("<policies...>", "policy files; differences are from the first")
    .action(async (files: string[], flags: PluginFlags & JsonFlag & SamplingFlags & ReportFlag) => {
      keepApart(files, flags.report);
      const named: { name: string; solved: SolvedStudy }[] = [];
      for (const name of files) named.push({ name, solved: await openPolicy(name, flags) });
      const policies = named.map(({ solved }) => solved.policy);
      const comparison = await attended((control) =>
        reported(
          flags.report,
          () => compare(policies, { ...control, scenarios: flags.scenarios, seed: flags.seed }),
          ({ gatherComparison }, result) => gatherComparison(named, result, control),
        ),
      );
      warn(comparison.warnings);
      if (flags.json)
        printJson({
          ...comparison,
          policies: comparison.policies.map((entry, index) => ({ file: files[index], ...entry })),
        });
      else
        print(
          paragraphs(
            describeComparison(comparison, files, policies[0].problem.firstStep),
            describeCounting(policies[0].problem),
            reportSaved(flags.report),
          ),
        );
    });
}
