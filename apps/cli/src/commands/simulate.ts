import type { Problem } from "@headrace/core";
import { type Simulation, simulate, type Year } from "@headrace/simulator";
import type { Write } from "@headrace/study/node";
import type { Command } from "commander";
import { keepApart, openPolicy, withOutput } from "../files";
import { type JsonFlag, type PluginFlags, type SamplingFlags, withJson, withPolicy, withSampling } from "../options";
import { csvLine } from "../print/csv";
import { describeSimulation } from "../print/simulation";
import { distinct } from "../print/text";
import { attended, print, printJson } from "../terminal";

const COLUMNS =
  "scenario step dam storage_hm3 inflow_hm3 arrivals_hm3 price_per_mwh release_hm3 spill_hm3 next_storage_hm3 gain final_value";
const CHUNK = 1 << 16;

/** Streams one row for each year, step and dam. */
function trajectoryWriter(
  { dams, steps, constraints }: Problem,
  write: Write,
): { add(year: Year, index: number): void; flush(): void } {
  let text = csvLine([...COLUMNS.split(" "), ...distinct(constraints).map((name) => `held:${name}`)]);
  const flush = (): void => {
    write(text);
    text = "";
  };
  return {
    flush,
    add(year, scenario) {
      const held = year.held.map(Number);
      for (const { step, price, dams: records } of year.steps) {
        records.forEach(({ before, inflow, arrivals, release, spill, storage, gain }, dam) => {
          const finalValue = step === steps - 1 ? dams[dam].finalValue(storage) : 0;
          text += csvLine([
            scenario,
            step,
            dams[dam].name,
            before,
            inflow,
            arrivals,
            price,
            release,
            spill,
            storage,
            gain,
            finalValue,
            ...held,
          ]);
        });
      }
      if (text.length > CHUNK) flush();
    },
  };
}

export function addSimulate(program: Command): void {
  withJson(withSampling(withPolicy(program.command("simulate"))))
    .description("play a policy over random years")
    .option("--trajectories <csv>", "save every step of every year")
    .action(async (file: string, flags: PluginFlags & JsonFlag & SamplingFlags & { trajectories?: string }) => {
      keepApart([file], flags.trajectories);
      const { policy, summary } = await openPolicy(file, flags);
      const { scenarios, seed } = flags;
      const simulation = await attended((control) =>
        withOutput(flags.trajectories, async (write): Promise<Simulation> => {
          const writer = write && trajectoryWriter(policy.problem, write);
          const result = await simulate(policy, { ...control, scenarios, seed, onYear: writer?.add });
          writer?.flush();
          return result;
        }),
      );
      if (flags.json) printJson(simulation);
      else print(describeSimulation(simulation, summary));
    });
}
