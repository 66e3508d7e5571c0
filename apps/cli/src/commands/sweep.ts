import type { Command } from "commander";
import { collect, wholeNumber, withJson, withPlugins, withSet, withThreads } from "../options";

export function addSweep(program: Command): void {
  withJson(withThreads(withSet(withPlugins(program.command("sweep")))))
    .description("solve a study over a grid of values, or a folder of studies, into one table")
    .argument("<study>", "a study file, or a folder of them")
    .option("--vary <path=values>", "YAML values with commas, or from:to:step (repeatable, for a grid)", collect)
    .option("--csv <file>", "also save the table as CSV")
    .option("--policies <folder>", "save each study's policy")
    .option("--cache <folder>", "where finished work is kept, to resume from", ".headrace-sweep")
    .option("--fresh", "solve again what the cache has")
    .option("--queue <url>", "have `headrace worker`s solve the studies, through redis://HOST:PORT")
    .action(async (path, flags) => (await import("../sweep/run")).runSweep(path, flags));
}

export function addWorker(program: Command): void {
  withThreads(program.command("worker"))
    .description("solve the studies of `sweep --queue`, until stopped")
    .requiredOption("--queue <url>", "the Redis to serve, as redis://HOST:PORT")
    .option("--plugin <module>", "a plugin that jobs may use, by path or package name (repeatable)", collect)
    .option("--lock <seconds>", "how long this worker may be silent before its jobs go to another", wholeNumber(1), 15)
    .action(async (flags) => (await import("../sweep/run")).runWorker(flags));
}
