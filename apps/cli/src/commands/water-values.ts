import { HeadraceError, type Problem, suggest } from "@headrace/core";
import { csv, listed, shownRegimes } from "@headrace/report/text";
import { type WaterValue, waterValues } from "@headrace/simulator";
import { writeAtomically } from "@headrace/study/node";
import type { Command } from "commander";
import { dateHead } from "../calendar";
import { keepApart, openPolicy } from "../files";
import { collect, type JsonFlag, type PluginFlags, withJson, withPolicy } from "../options";
import { describeWaterValues } from "../print/water-values";
import { inflowRegimes, priceRegimes } from "../regimes";
import { attended, notify, print, printJson, warn } from "../terminal";

interface WaterValueFlags extends PluginFlags, JsonFlag {
  out?: string;
  regime?: string[];
  table?: boolean;
}

/** The name of an inflow's regime alone stands for it at a middling price. */
function regimesNamed(wanted: string, problem: Problem): readonly string[] {
  const names = problem.regimes?.names;
  if (!names) throw new HeadraceError("invalid", "This policy has no regimes. Leave --regime out.");
  if (names.includes(wanted)) return [wanted];
  if (wanted === "all") return names;
  const [wetness, count] = [inflowRegimes(problem), priceRegimes(problem)];
  if (wetness.includes(wanted)) return [names[wetness.indexOf(wanted) * count + (count >> 1)]];
  const known = wanted.includes(",") || wetness.length === 0 ? names : wetness;
  throw new HeadraceError("invalid", `There is no regime "${wanted}". ${suggest(wanted, [...known, "all"])}`);
}

const among = (values: WaterValue[], names: readonly string[] | undefined): WaterValue[] =>
  names ? values.filter(({ regime }) => regime === undefined || names.includes(regime)) : values;

function csvOf(values: readonly WaterValue[], problem: Problem, unit: string): string {
  const rows = values.map(({ dam, step, date, regime, storage, value }) =>
    [dam, step, date, regime, storage, value].filter((cell) => cell !== undefined),
  );
  const when = ["step", ...dateHead(problem), ...(problem.regimes ? ["regime"] : [])];
  return csv([["dam", ...when, "storage_hm3", `water_value_${unit}_per_hm3`], ...rows]);
}

export function addWaterValues(program: Command): void {
  withJson(withPolicy(program.command("water-values")))
    .description("what one more hm3 is worth, as CSV by dam, step and storage")
    .option("--out <csv>", "save the CSV, with every regime, rather than print it")
    .option("--table", "print tables to read, at a few storages, in place of CSV")
    .option("--regime <name>", "only this regime, or `all` (repeatable); memory prints dry, normal and wet", collect)
    .action(async (file: string, flags: WaterValueFlags) => {
      keepApart([file], flags.out);
      const { policy, study } = await openPolicy(file, flags);
      const { problem } = policy;
      const chosen = flags.regime?.flatMap((name) => regimesNamed(name, problem));
      const values = among(await attended((control) => waterValues(policy, control)), chosen);
      if (values.length === 0) warn(["No dam here can store water, so there are no water values."]);
      const unit = policy.unit === "probability" ? "probability" : "currency";
      if (flags.out !== undefined) await writeAtomically(flags.out, (write) => write(csvOf(values, problem, unit)));
      if (flags.json) return printJson({ unit: `${unit} per hm3`, values });
      if (flags.out !== undefined && !flags.table) return;

      const { names = [], priceLimits } = problem.regimes ?? {};
      // A study that asks for its regimes one by one gets them all.
      const shown = chosen ?? (study.definition.regimes && !priceLimits ? names : shownRegimes(problem));
      if (flags.table) print(describeWaterValues(among(values, shown), problem, unit));
      else process.stdout.write(csvOf(among(values, shown), problem, unit));
      if (!chosen && shown.length < names.length) {
        notify(
          `Shown: ${listed(shown.map((name) => `"${name}"`))}, of ${names.length} regimes. Choose others with --regime NAME or --regime all; --out and --json have them all.`,
        );
      }
    });
}
