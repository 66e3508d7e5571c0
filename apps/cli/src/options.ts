import { type Command, InvalidArgumentError } from "commander";

export interface PluginFlags {
  plugin?: string[];
  /** False with --no-plugins. */
  plugins?: boolean;
}

export interface StudyFlags extends PluginFlags {
  set?: string[];
}

export interface JsonFlag {
  json?: boolean;
}

export interface ThreadFlags {
  threads?: number;
}

export interface SamplingFlags {
  scenarios: number;
  seed: number;
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function parseNumber(text: string): number {
  if (!/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) || !(Math.abs(Number(text)) <= 1e15)) {
    throw new InvalidArgumentError("Give a number, with a decimal point and no unit.");
  }
  return Number(text);
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (!Number.isSafeInteger(value) || value < least)
      throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
    return value;
  };
}

export const parseNumbers = (text: string): number[] => text.split(",").map(parseNumber);

export const withJson = (command: Command): Command => command.option("--json", "print JSON");

export const withThreads = (command: Command): Command =>
  command.option(
    "--threads <count>",
    "the most threads to use; one for each core, up to 8, by default",
    wholeNumber(1),
  );

export const withPlugins = (command: Command): Command =>
  command
    .option("--plugin <module>", "load a plugin, by path or package name (repeatable)", collect)
    .option("--no-plugins", "refuse a study that lists plugins, rather than run their code");

export const withSet = (command: Command): Command =>
  command.option(
    "--set <path=value>",
    "change the study, such as constraints.0.probability=0.99 (repeatable)",
    collect,
  );

export const withStudy = (command: Command): Command =>
  withSet(withPlugins(command)).argument("<study>", "a study file, in YAML or JSON");

export const withPolicy = (command: Command): Command =>
  withPlugins(command).argument("<policy>", "a policy file from `solve --out`");

export const withSampling = (command: Command, scenarios = 10_000): Command =>
  command
    .option("--scenarios <count>", "years to simulate", wholeNumber(1), scenarios)
    .option("--seed <number>", "the same seed gives the same years", wholeNumber(0), 1);
