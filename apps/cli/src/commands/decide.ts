import { HeadraceError, type Problem } from "@headrace/core";
import { decide, type PastStep } from "@headrace/simulator";
import { type Command, Option } from "commander";
import { openPolicy } from "../files";
import {
  type JsonFlag,
  type PluginFlags,
  parseNumber,
  parseNumbers,
  wholeNumber,
  withJson,
  withPolicy,
} from "../options";
import { describeDecision } from "../print/decision";
import { print, printJson } from "../terminal";

interface DecideFlags extends PluginFlags, JsonFlag {
  step: number;
  storage: number[];
  inflow: number[];
  price: number;
  past?: number[];
  history?: string;
  member?: number;
}

async function pastOf({ past = [], history, step }: DecideFlags, problem: Problem): Promise<PastStep[]> {
  if (history !== undefined) return (await import("../history")).readHistory(history, problem, step);
  if (past.length > 0 && problem.dams.length > 1) {
    throw new HeadraceError("invalid", "--past serves one dam. For a valley, give the year so far with --history.");
  }
  return past.map((storage) => ({ storage: [storage] }));
}

export function addDecide(program: Command): void {
  withJson(withPolicy(program.command("decide")))
    .description("the release for one step, and why")
    .requiredOption("--step <number>", "the step to decide, counted from 0", wholeNumber(0))
    .requiredOption("--storage <hm3,...>", "at the start of the step, for each dam in the study's order", parseNumbers)
    .requiredOption("--inflow <hm3,...>", "of the step, for each dam", parseNumbers)
    .requiredOption("--price <number>", "of the step, per MWh", parseNumber)
    .addOption(
      new Option("--past <hm3,...>", "storage at the instants just before, oldest first")
        .argParser(parseNumbers)
        .conflicts("history"),
    )
    .option("--history <csv>", "the year so far, with the columns step,dam,storage,inflow,release,price")
    .option("--member <number>", "for a lottery: the member drawn this year", wholeNumber(0))
    .action(async (file: string, flags: DecideFlags) => {
      const { policy } = await openPolicy(file, flags);
      const { step, storage, inflow, price, member } = flags;
      const decision = decide(
        policy,
        { step, storage, inflow, price },
        { past: await pastOf(flags, policy.problem), member },
      );
      if (flags.json) printJson(decision);
      else print(describeDecision(decision));
    });
}
