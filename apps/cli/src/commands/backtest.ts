import { backtest, yearsToTest } from "@headrace/backtest";
import { HeadraceError } from "@headrace/core";
import { csv } from "@headrace/report/text";
import { type SolvedStudy, type Study, solveStudy } from "@headrace/study";
import { type Command, InvalidArgumentError } from "commander";
import { isPolicyFile, keepApart, openPolicy, openStudy, withOutput } from "../files";
import {
  type JsonFlag,
  type StudyFlags,
  type ThreadFlags,
  wholeNumber,
  withJson,
  withPlugins,
  withSet,
  withThreads,
} from "../options";
import { backtestRows, describeBacktest } from "../print/backtest";
import { attended, print, printJson, warn } from "../terminal";

interface BacktestFlags extends StudyFlags, JsonFlag, ThreadFlags {
  years?: number[];
  leaveOut?: boolean;
  foresight: boolean;
  draws?: number;
  seed?: number;
  csv?: string;
}

function parseYears(text: string): number[] {
  return text.split(",").flatMap((part) => {
    const [, first, last = first] = /^\s*(\d{1,4})(?:[-:](\d{1,4}))?\s*$/.exec(part) ?? [];
    const [from, to] = [Number(first), Number(last)];
    if (!(from <= to)) throw new InvalidArgumentError("List years, or runs of them, as 1989,2003-2005.");
    return Array.from({ length: to - from + 1 }, (_, index) => from + index);
  });
}

async function open(file: string, flags: BacktestFlags): Promise<{ study: Study; solved?: SolvedStudy }> {
  if (!isPolicyFile(file)) return { study: await openStudy(file, flags, flags.csv) };
  if (flags.set) {
    throw new HeadraceError("invalid", [
      { file, message: "--set changes a study, and this is a policy. Give its study." },
    ]);
  }
  keepApart([file], flags.csv);
  const solved = await openPolicy(file, flags);
  return { study: solved.study, solved };
}

export function addBacktest(program: Command): void {
  withJson(withThreads(withSet(withPlugins(program.command("backtest")))))
    .description("replay a policy over the years of its records")
    .argument("<file>", "a policy, or a study to solve first")
    .option("--leave-out", "fit and solve again without each tested year")
    .option("--years <list>", "the years to test, as 1989,2003-2005; all by default", parseYears)
    .option("--no-foresight", "skip the search for the perfect-foresight gain")
    .option("--draws <count>", "of the prices or regimes that the records lack (default: 100)", wholeNumber(2))
    .option("--seed <number>", "the same seed gives the same draws (default: 1)", wholeNumber(0))
    .option("--csv <file>", "also save the years as CSV")
    .action(async (file: string, flags: BacktestFlags) => {
      const { study, solved: given } = await open(file, flags);
      const { years, leaveOut, foresight, draws, seed } = flags;
      const options = { years, leaveOut, foresight, draws, seed };
      yearsToTest(study, options);
      const { solved, result } = await attended(
        (control) =>
          withOutput(flags.csv, async (write) => {
            const solved = given ?? (await solveStudy(study, control));
            const result = await backtest(solved, { ...control, ...options });
            write?.(csv(backtestRows(result)));
            return { solved, result };
          }),
        flags,
      );
      const warnings = [...study.warnings, ...solved.summary.warnings, ...result.warnings];
      if (flags.json) {
        const figures = result.years.map(({ trajectory: _, ...year }) => year);
        printJson({ ...result, years: figures, warnings: [...new Set(warnings)] });
      } else print(describeBacktest(result, study.problem, solved.summary.lottery !== undefined));
      warn(warnings);
    });
}
