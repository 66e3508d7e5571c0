import type { Problem } from "@headrace/core";
import { type Simulation, simulate, type Year } from "@headrace/simulator";
import type { Write } from "@headrace/study/node";
import type { Command } from "commander";
import { keepApart, openPolicy, withOutput } from "../files";
import {
  type JsonFlag,
  type PluginFlags,
  type SamplingFlags,
  type ThreadFlags,
  withJson,
  withPolicy,
  withSampling,
  withThreads,
} from "../options";
import { describeSimulation } from "../print/simulation";
import { trajectories } from "../print/trajectories";
import { attended, print, printJson } from "../terminal";

const CHUNK = 1 << 16;

function trajectoryWriter(problem: Problem, write: Write): { add(year: Year, index: number): void; flush(): void } {
  const { header, rows } = trajectories(problem);
  let text = header;
  const flush = (): void => {
    write(text);
    text = "";
  };
  return {
    flush,
    add(year, scenario) {
      text += rows(year, scenario);
      if (text.length > CHUNK) flush();
    },
  };
}

export function addSimulate(program: Command): void {
  withJson(withThreads(withSampling(withPolicy(program.command("simulate")))))
    .description("play a policy over random years")
    .option("--trajectories <csv>", "save every step of every year")
    .action(
      async (file: string, flags: PluginFlags & JsonFlag & SamplingFlags & ThreadFlags & { trajectories?: string }) => {
        keepApart([file], flags.trajectories);
        const { policy, summary } = await openPolicy(file, flags);
        const { scenarios, seed } = flags;
        const simulation = await attended(
          (control) =>
            withOutput(flags.trajectories, async (write): Promise<Simulation> => {
              const writer = write && trajectoryWriter(policy.problem, write);
              const result = await simulate(policy, { ...control, scenarios, seed, onYear: writer?.add });
              writer?.flush();
              return result;
            }),
          flags,
        );
        if (flags.json) printJson(simulation);
        else print(describeSimulation(simulation, summary, policy.problem));
      },
    );
}
