import { HeadraceError, isOnGrid, type Summary } from "@headrace/core";
import { checkStudy, type SolvedStudy, solveStudy } from "@headrace/study";
import { loadPolicy, savePolicy } from "@headrace/study/node";
import type { Command } from "commander";
import { keepApart, openStudy, withOutput } from "../files";
import { type JsonFlag, type StudyFlags, withJson, withStudy } from "../options";
import { csv } from "../print/csv";
import { describeHistory, describeSolution, describeStudy } from "../print/solution";
import { paragraphs, plural } from "../print/text";
import { attended, print, printJson, warn } from "../terminal";

interface SolveFlags extends StudyFlags, JsonFlag {
  out?: string;
  history?: boolean;
  ruleCurves?: string;
  start?: string;
}

function ruleCurvesCsv({ ruleCurves, solver }: Summary): string {
  if (!ruleCurves)
    throw new HeadraceError("invalid", `The "${solver}" solver has no rule curves. Add --set solver.use=milestones.`);
  return csv([
    ["dam", "instant", "min_hm3", "max_hm3"],
    ...ruleCurves.map(({ dam, instant, min, max }) => [dam, instant, min, max]),
  ]);
}

export function addSolve(program: Command): void {
  withJson(withStudy(program.command("solve")))
    .description("find the best release policy for a study")
    .option("--out <policy>", "save the policy")
    .option("--history", "list the solver's sweeps (always part of --json)")
    .option("--start <policy>", "start from an earlier policy's prices, with the `dadp` solver")
    .option("--rule-curves <csv>", "save the rule curves of the `milestones` solver")
    .action(async (file: string, flags: SolveFlags) => {
      keepApart([file], flags.out, flags.ruleCurves);
      const study = await openStudy(file, flags);
      const start = flags.start === undefined ? undefined : await loadPolicy(flags.start, study);
      const { summary } = await attended((control) => {
        const solve = (): Promise<SolvedStudy> =>
          withOutput(flags.ruleCurves, async (write) => {
            const solved = await solveStudy(study, { ...control, start });
            write?.(ruleCurvesCsv(solved.summary));
            return solved;
          });
        return flags.out === undefined ? solve() : savePolicy(flags.out, solve);
      });
      warn(summary.warnings);
      if (flags.json) return printJson({ ...summary, chosen: study.chosen });
      print(
        paragraphs(
          describeSolution(study, summary),
          flags.history && describeHistory(summary),
          flags.out && `Policy saved to ${flags.out}`,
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
      const interpolated = !isOnGrid(problem);
      if (flags.json)
        return printJson({
          valid: true,
          name: problem.name,
          grid: problem.grid,
          interpolated,
          solver: solver.name,
          chosen,
        });
      print(
        [
          `${file} is valid.`,
          describeStudy(study),
          `${plural(problem.constraints.length, "constraint")}, criterion ${problem.criterion.name}, solver ${solver.name}`,
          interpolated
            ? "Some volumes are off the grid, so values will be interpolated."
            : "Every volume is on the grid.",
        ].join("\n"),
      );
    });
}
