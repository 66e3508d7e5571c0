import { csv } from "@headrace/report/text";
import { waterValues } from "@headrace/simulator";
import { writeAtomically } from "@headrace/study/node";
import type { Command } from "commander";
import { dateHead } from "../calendar";
import { keepApart, openPolicy } from "../files";
import { type JsonFlag, type PluginFlags, withJson, withPolicy } from "../options";
import { attended, printJson, warn } from "../terminal";

export function addWaterValues(program: Command): void {
  withJson(withPolicy(program.command("water-values")))
    .description("what one more hm3 is worth, as CSV by dam, step and storage")
    .option("--out <csv>", "save the CSV rather than print it")
    .action(async (file: string, flags: PluginFlags & JsonFlag & { out?: string }) => {
      keepApart([file], flags.out);
      const { policy } = await openPolicy(file, flags);
      const values = await attended((control) => waterValues(policy, control));
      if (values.length === 0) warn(["No dam here can store water, so there are no water values."]);
      const unit = policy.unit === "probability" ? "probability" : "currency";
      const rows = values.map(({ dam, step, date, regime, storage, value }) =>
        [dam, step, date, regime, storage, value].filter((cell) => cell !== undefined),
      );
      const when = ["step", ...dateHead(policy.problem), ...(policy.problem.regimes ? ["regime"] : [])];
      const text = csv([["dam", ...when, "storage_hm3", `water_value_${unit}_per_hm3`], ...rows]);
      if (flags.out !== undefined) await writeAtomically(flags.out, (write) => write(text));
      if (flags.json) printJson({ unit: `${unit} per hm3`, values });
      else if (flags.out === undefined) process.stdout.write(text);
    });
}
