import { type Backtest, backtest, yearsToTest } from "@headrace/backtest";
import { backtestRows, csv } from "@headrace/report/text";
import { parseYears, type SolvedStudy, solveStudy } from "@headrace/study";
import { type Command, InvalidArgumentError } from "commander";
import { openEither, withOutput } from "../files";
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
import { describeBacktest } from "../print/backtest";
import { paragraphs } from "../print/text";
import { type ReportFlag, reported, reportSaved, withReport } from "../report";
import { attended, print, printJson, warn } from "../terminal";

interface BacktestFlags extends StudyFlags, JsonFlag, ThreadFlags, ReportFlag {
  years?: number[];
  leaveOut?: boolean;
  carry?: boolean;
  foresight: boolean;
  draws?: number;
  seed?: number;
  csv?: string;
}

function yearsIn(text: string): number[] {
  const years = parseYears(text);
  if (!years) throw new InvalidArgumentError("List years, or runs of them, as 1989,2003-2005.");
  return years;
}

export function addBacktest(program: Command): void {
  withReport(withJson(withThreads(withSet(withPlugins(program.command("backtest"))))))
    .description("replay a policy over the years of its records")
    .argument("<file>", "a policy, or a study to solve first")
    .option("--leave-out", "fit and solve again without each tested year")
    .option("--carry", "start each year with the storages that the last one left")
    .option("--years <list>", "the years to test, as 1989,2003-2005; all by default", yearsIn)
    .option("--no-foresight", "skip the search for the perfect-foresight gain")
    .option(
      "--draws <count>",
      "of the prices or regimes that the records lack, and carried paths (default: 100)",
      wholeNumber(2),
    )
    .option("--seed <number>", "the same seed gives the same draws (default: 1)", wholeNumber(0))
    .option("--csv <file>", "also save the years as CSV")
    .action(async (file: string, flags: BacktestFlags) => {
      const { study, solved: given } = await openEither(file, flags, flags.csv, flags.report);
      const { years, leaveOut, carry, foresight, draws, seed } = flags;
      const options = { years, leaveOut, carry, foresight, draws, seed };
      yearsToTest(study, options);
      const { solved, result } = await attended(
        (control) =>
          withOutput(flags.csv, (write) => {
            const test = async (): Promise<{ solved: SolvedStudy; result: Backtest }> => {
              const solved = given ?? (await solveStudy(study, control));
              const result = await backtest(solved, { ...control, ...options });
              write?.(csv(backtestRows(result)));
              return { solved, result };
            };
            return reported(flags.report, test, async ({ gather }, { solved, result }) => ({
              ...(await gather(solved, { ...control, seed })),
              backtest: result,
            }));
          }),
        flags,
      );
      const warnings = [...study.warnings, ...solved.summary.warnings, ...result.warnings];
      if (flags.json) {
        const figures = result.years.map(({ trajectory: _, ...year }) => year);
        printJson({ ...result, years: figures, warnings: [...new Set(warnings)] });
      } else
        print(
          paragraphs(
            describeBacktest(result, study.problem, solved.summary.lottery !== undefined),
            reportSaved(flags.report),
          ),
        );
      warn(warnings);
    });
}
