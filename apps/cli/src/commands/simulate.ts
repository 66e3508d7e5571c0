import type { Problem } from "@headrace/core";
import { limitsTable } from "@headrace/report/text";
import { limitValues, simulate, type Year } from "@headrace/simulator";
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
import { laidOut, paragraphs } from "../print/text";
import { trajectories } from "../print/trajectories";
import { attended, print, printJson } from "../terminal";

const CHUNK = 1 << 16;
/** Limits are valued over the first years, up to this many steps of all dams together. */
const LIMIT_STEPS = 60_000;

interface SimulateFlags extends PluginFlags, JsonFlag, SamplingFlags, ThreadFlags {
  trajectories?: string;
  limits?: true;
}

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
    .option("--limits", "also estimate how often each limit binds, and what one more hm3 of it would earn")
    .action(async (file: string, flags: SimulateFlags) => {
      keepApart([file], flags.trajectories);
      const solved = await openPolicy(file, flags);
      const { policy, summary } = solved;
      const { scenarios, seed } = flags;
      const { simulation, limits } = await attended(
        (control) =>
          withOutput(flags.trajectories, async (write) => {
            const writer = write && trajectoryWriter(policy.problem, write);
            const simulation = await simulate(policy, { ...control, scenarios, seed, onYear: writer?.add });
            writer?.flush();
            const years = Math.min(
              scenarios,
              Math.ceil(LIMIT_STEPS / policy.problem.steps / policy.problem.dams.length),
            );
            return {
              simulation,
              limits: flags.limits && (await limitValues(solved, { ...control, scenarios: years, seed })),
            };
          }),
        flags,
      );
      if (flags.json) return printJson({ ...simulation, limits });
      const table = limits && laidOut(limitsTable(limits, policy.problem.firstStep));
      print(paragraphs(describeSimulation(simulation, summary, policy.problem), table));
    });
}
