import type { Problem } from "@headrace/core";
import { csv, csvLine } from "@headrace/report/text";
import { type LinkPrices, linkPrices } from "@headrace/simulator";
import type { Command } from "commander";
import { dateCell, dateHead } from "../calendar";
import { keepApart, openPolicy, withOutput } from "../files";
import { type JsonFlag, type PluginFlags, type SamplingFlags, withJson, withPolicy, withSampling } from "../options";
import { amount, paragraphs, plural, table } from "../print/text";
import { attended, print, printJson } from "../terminal";

/** A longer valley shows only the dams nearest to each link, and its first. */
const SHOWN_DAMS = 6;

function describeLinks({ links, scenarios, seed }: LinkPrices, problem: Problem): string {
  const { dams, discounts, firstStep } = problem;
  const parts = links.map(({ from, to, steps }) => {
    const near = dams.findIndex(({ name }) => name === from);
    const shown = [...dams.keys()].filter(
      (dam) => dams.length <= SHOWN_DAMS || dam === 0 || Math.abs(dam - near - 0.5) < 2 || dams[dam].name === to,
    );
    const scale = Math.max(...steps.slice(firstStep).map(({ mean }) => Math.abs(mean)));
    const rows = steps.map(({ mean, standardError, p05, p95, rSquared }, step) => [
      `${step}`,
      ...dateCell(problem, step),
      `${amount(mean, 10 * scale)} ± ${amount(standardError, 10 * scale)}`,
      amount(p05, 10 * scale),
      amount(p95, 10 * scale),
      ...shown.map((dam) => rSquared[dam]?.toFixed(2) ?? "-"),
    ]);
    return `${from} -> ${to}\n${table([["Step", ...dateHead(problem, "Date"), "Mean", "5%", "95%", ...shown.map((dam) => `R² ${dams[dam].name}`)], ...rows.slice(firstStep)], "r")}`;
  });
  return paragraphs(
    `The price of water on each link, per hm3${discounts ? " and in the money of its own step" : ""}: estimates from ${plural(scenarios, "simulated year")}, seed ${seed}`,
    ...parts,
    "R²: the share of the price's variance that a line in that dam's storage, at the start of the step, explains.",
  );
}

export function addLinkPrices(program: Command): void {
  withJson(withSampling(withPolicy(program.command("link-prices")), 1000))
    .description("the price of water between a valley's dams, and which storages explain it")
    .option("--csv <file>", "save the price of every link, step and year")
    .action(async (file: string, flags: PluginFlags & JsonFlag & SamplingFlags & { csv?: string }) => {
      keepApart([file], flags.csv);
      const { policy } = await openPolicy(file, flags);
      const { dams, firstStep = 0 } = policy.problem;
      const ends = dams.flatMap(({ name, downstream }) =>
        downstream === undefined ? [] : [[name, dams[downstream].name]],
      );
      const result = await attended((control) =>
        withOutput(flags.csv, (write) => {
          write?.(csvLine(["scenario", "step", ...dateHead(policy.problem), "from", "to", "price_per_hm3"]));
          const onYear = (year: readonly (readonly number[])[], scenario: number): void =>
            write?.(
              csv(
                year.flatMap((prices, step) =>
                  step < firstStep
                    ? []
                    : prices.map((price, link) => [
                        scenario,
                        step,
                        ...dateCell(policy.problem, step),
                        ...ends[link],
                        price,
                      ]),
                ),
              ),
            );
          return linkPrices(policy, { ...control, scenarios: flags.scenarios, seed: flags.seed, onYear });
        }),
      );
      if (flags.json) printJson(result);
      else print(describeLinks(result, policy.problem));
    });
}
