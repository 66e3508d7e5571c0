import { backtest } from "@headrace/backtest";
import { solveStudy } from "@headrace/study";
import type { Command } from "commander";
import { openEither } from "../files";
import { type StudyFlags, type ThreadFlags, wholeNumber, withPlugins, withSet, withThreads } from "../options";
import { paragraphs } from "../print/text";
import { reported, reportSaved } from "../report";
import { attended, print, warn } from "../terminal";

interface ReportFlags extends StudyFlags, ThreadFlags {
  out: string;
  scenarios?: number;
  seed?: number;
  backtest: boolean;
  foresight: boolean;
  ruleCosts: boolean;
}

export function addReport(program: Command): void {
  withThreads(withSet(withPlugins(program.command("report"))))
    .description("the answer in plain words and charts, as one HTML file")
    .argument("<file>", "a policy, or a study to solve first")
    .option("--out <html>", "where to save it", "report.html")
    .option("--scenarios <count>", "years to simulate (default: 5000 for a lake, down to 300)", wholeNumber(2))
    .option("--seed <number>", "the same seed gives the same years (default: 1)", wholeNumber(0))
    .option("--no-backtest", "leave out the years of the study's records")
    .option("--no-foresight", "skip the back-test's search for the perfect-foresight gain")
    .option("--no-rule-costs", "skip solving the study again without each rule")
    .action(async (file: string, flags: ReportFlags) => {
      const { study, solved: given } = await openEither(file, flags, flags.out);
      const { scenarios, seed, foresight, ruleCosts } = flags;
      const said = { answer: [] as string[], warnings: [] as string[] };
      await attended(
        (control) =>
          reported(
            flags.out,
            async () => given ?? solveStudy(study, control),
            async ({ gather, headline }, solved) => {
              const data = await gather(solved, { ...control, scenarios, seed, ruleCosts });
              if (flags.backtest && study.history?.length)
                data.backtest = await backtest(solved, { ...control, seed, foresight });
              said.answer = headline(data);
              said.warnings = [...data.warnings, ...(data.backtest?.warnings ?? [])];
              return data;
            },
          ),
        flags,
      );
      print(paragraphs(said.answer.join("\n"), reportSaved(flags.out)));
      warn(said.warnings);
    });
}
