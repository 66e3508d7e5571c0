import { HeadraceError, isOnGrid, type Problem, type Summary } from "@headrace/core";
import { csv } from "@headrace/report/text";
import { checkStudy, recordSpans, type SolvedStudy, solveStudy } from "@headrace/study";
import { loadPolicy, savePolicy } from "@headrace/study/node";
import type { Command } from "commander";
import { dateCell, dateHead } from "../calendar";
import { keepApart, openStudy, withOutput } from "../files";
import { type JsonFlag, type StudyFlags, type ThreadFlags, withJson, withStudy, withThreads } from "../options";
import { describeHistory, describeSolution, describeStudy } from "../print/solution";
import { paragraphs, plural } from "../print/text";
import { type ReportFlag, reported, reportSaved, withReport } from "../report";
import { attended, print, printJson, warn } from "../terminal";

interface SolveFlags extends StudyFlags, JsonFlag, ThreadFlags, ReportFlag {
  out?: string;
  history?: boolean;
  ruleCurves?: string;
  start?: string;
}

function ruleCurvesCsv({ ruleCurves, solver }: Summary, problem: Problem): string {
  if (!ruleCurves)
    throw new HeadraceError("invalid", `The "${solver}" solver has no rule curves. Add --set solver.use=milestones.`);
  return csv([
    ["dam", "instant", ...dateHead(problem), "min_hm3", "max_hm3"],
    ...ruleCurves.map(({ dam, instant, min, max }) => [dam, instant, ...dateCell(problem, instant), min, max]),
  ]);
}

export function addSolve(program: Command): void {
  withReport(withJson(withThreads(withStudy(program.command("solve")))))
    .description("find the best release policy for a study")
    .option("--out <policy>", "save the policy")
    .option("--history", "list the solver's sweeps (always part of --json)")
    .option("--start <policy>", "start from an earlier policy's prices, with the `dadp` solver")
    .option("--rule-curves <csv>", "save the rule curves of the `milestones` solver")
    .action(async (file: string, flags: SolveFlags) => {
      const study = await openStudy(file, flags, flags.out, flags.ruleCurves, flags.report);
      if (flags.start !== undefined) keepApart([flags.start], flags.report);
      const start = flags.start === undefined ? undefined : await loadPolicy(flags.start, study);
      warn(start?.warnings ?? []);
      const { summary } = await attended((control) => {
        const solve = (): Promise<SolvedStudy> =>
          withOutput(flags.ruleCurves, async (write) => {
            const solved = await reported(
              flags.report,
              () => solveStudy(study, { ...control, start }),
              ({ gather }, solved) => gather(solved, control),
            );
            write?.(ruleCurvesCsv(solved.summary, study.problem));
            return solved;
          });
        return flags.out === undefined ? solve() : savePolicy(flags.out, solve);
      }, flags);
      const warnings = [...new Set([...study.warnings, ...summary.warnings])];
      warn(warnings);
      const ruleCurves = summary.ruleCurves?.map((point) => ({
        ...point,
        date: dateCell(study.problem, point.instant)[0],
      }));
      if (flags.json)
        return printJson({ ...summary, ruleCurves, warnings, records: recordSpans(study), chosen: study.chosen });
      print(
        paragraphs(
          describeSolution(study, summary),
          flags.history && describeHistory(summary),
          flags.out && `Policy saved to ${flags.out}`,
          reportSaved(flags.report),
        ),
      );
    });
}

export function addValidate(program: Command): void {
  withJson(withStudy(program.command("validate")))
    .description("check a study without solving it")
    .action(async (file: string, flags: StudyFlags & JsonFlag) => {
      const study = await openStudy(file, flags);
      await checkStudy(study);
      const { problem, solver, chosen } = study;
      const interpolated = !solver.gridless && !isOnGrid(problem);
      if (flags.json)
        return printJson({
          valid: true,
          name: problem.name,
          grid: problem.grid,
          interpolated,
          solver: solver.name,
          chosen,
          records: recordSpans(study),
          warnings: study.warnings,
        });
      print(
        [
          `${file} is valid.`,
          describeStudy(study),
          `${plural(problem.constraints.length, "constraint")}, criterion ${problem.criterion.name}, solver ${solver.name}`,
          solver.gridless
            ? "This solver needs no grid."
            : interpolated
              ? "Some volumes are off the grid, so values will be interpolated."
              : "Every volume is on the grid.",
        ].join("\n"),
      );
    });
}
