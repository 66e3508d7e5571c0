import { HeadraceError } from "@headrace/core";
import { Command, CommanderError } from "commander";
import { version } from "../package.json";
import { addBacktest } from "./commands/backtest";
import { addCompare } from "./commands/compare";
import { addDecide } from "./commands/decide";
import { addFrontier, addKernel } from "./commands/frontier";
import { addInit } from "./commands/init";
import { addInspect } from "./commands/inspect";
import { addLinkPrices } from "./commands/link-prices";
import { addPluginNew } from "./commands/plugin-new";
import { addPlugins, addSchema } from "./commands/plugins";
import { addReport } from "./commands/report";
import { addSimulate } from "./commands/simulate";
import { addSolve, addValidate } from "./commands/solve";
import { addSweep, addWorker } from "./commands/sweep";
import { addWaterValues } from "./commands/water-values";
import { Interrupted } from "./terminal";

const EXIT = { done: 0, bug: 1, badInput: 2, infeasible: 3, interrupted: 130 };

const COMMANDS = [
  addInit,
  addInspect,
  addValidate,
  addSolve,
  addSimulate,
  addBacktest,
  addReport,
  addDecide,
  addWaterValues,
  addLinkPrices,
  addCompare,
  addFrontier,
  addKernel,
  addSweep,
  addWorker,
  addPluginNew,
  addPlugins,
  addSchema,
];

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (process.env.HEADRACE_DEBUG) console.error(error);
  if (error instanceof Interrupted) {
    console.error(error.message || "Stopped. No file was changed.");
    return EXIT.interrupted;
  }
  if (error instanceof HeadraceError) {
    console.error(error.message);
    if (error.code === "plugin" && error.cause) console.error("Set HEADRACE_DEBUG=1 to see the line at fault.");
    return error.code === "infeasible" ? EXIT.infeasible : EXIT.badInput;
  }
  const message = error instanceof Error ? error.message : String(error);
  console.error(`Headrace failed: ${message}\nThis is a bug. Set HEADRACE_DEBUG=1 for the details to report.`);
  return EXIT.bug;
}

/** Runs a command line, and returns its exit code. */
export async function main(args: readonly string[]): Promise<number> {
  const program = new Command("headrace")
    .description("How much water to release, when inflows and prices are uncertain and the lake has other users.")
    .version(version)
    .showHelpAfterError("Add --help to see the options.")
    .exitOverride();
  for (const add of COMMANDS) add(program);
  try {
    await program.parseAsync(args, { from: "user" });
    return EXIT.done;
  } catch (error) {
    return report(error);
  }
}
