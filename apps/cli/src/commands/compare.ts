import { formatNumber, formatPercent, type Policy } from "@headrace/core";
import { describeCounting } from "@headrace/report/text";
import { type Comparison, compare, type Estimate } from "@headrace/simulator";
import type { Command } from "commander";
import { openPolicy } from "../files";
import { type JsonFlag, type PluginFlags, type SamplingFlags, withJson, withPlugins, withSampling } from "../options";
import { amount, distinct, paragraphs, plural, table } from "../print/text";
import { attended, print, printJson, warn } from "../terminal";

type Entry = Comparison["policies"][number];

function describeComparison({ policies, scenarios, seed }: Comparison, files: readonly string[]): string {
  const scale = Math.max(...policies.map(({ gain }) => Math.abs(gain.mean)));
  const section = (
    title: string,
    read: (entry: Entry) => Entry["gain"],
    show: (value: number) => string,
  ): string[][] => {
    const cell = ({ mean, standardError }: Estimate, sign = ""): string =>
      `${mean > 0 ? sign : ""}${show(mean)} ± ${show(standardError)}`;
    const rows = policies.map((entry, index) => [
      `  ${files[index]}`,
      cell(read(entry)),
      index > 0 ? cell(read(entry).difference, "+") : "",
    ]);
    return [[title], ...rows];
  };
  const held = distinct(policies[0].constraints).flatMap((name, index) =>
    section(
      `Years held, ${name}`,
      ({ constraints }) => constraints[index],
      (share) => `${formatNumber(100 * share, 2)}%`,
    ),
  );
  return paragraphs(
    `Estimates from the same ${plural(scenarios, "simulated year")}, seed ${seed}, with standard errors`,
    table([
      ["", "Mean", "Paired difference"],
      ...section(
        "Gain",
        ({ gain }) => gain,
        (value) => amount(value, scale),
      ),
      ...held,
      ...section(
        "Spill, hm3 a year",
        ({ spill }) => spill,
        (value) => formatNumber(value, 2),
      ),
    ]),
    policies
      .slice(1)
      .map(
        ({ ahead }, index) => `${files[index + 1]} earns more than ${files[0]} in ${formatPercent(ahead, 1)} of years.`,
      )
      .join("\n"),
  );
}

export function addCompare(program: Command): void {
  withJson(withSampling(withPlugins(program.command("compare"))))
    .description("play several policies on the same years")
    .argument("<policies...>", "policy files; differences are from the first")
    .action(async (files: string[], flags: PluginFlags & JsonFlag & SamplingFlags) => {
      const policies: Policy[] = [];
      for (const file of files) policies.push((await openPolicy(file, flags)).policy);
      const comparison = await attended((control) =>
        compare(policies, { ...control, scenarios: flags.scenarios, seed: flags.seed }),
      );
      warn(comparison.warnings);
      if (flags.json)
        printJson({
          ...comparison,
          policies: comparison.policies.map((entry, index) => ({ file: files[index], ...entry })),
        });
      else print(paragraphs(describeComparison(comparison, files), describeCounting(policies[0].problem)));
    });
}
