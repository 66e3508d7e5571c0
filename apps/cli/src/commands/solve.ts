import { isOnGrid } from "@headrace/core";
import { checkStudy, type SolvedStudy, solveStudy } from "@headrace/study";
import { savePolicy } from "@headrace/study/node";
import type { Command } from "commander";
import { keepApart, openStudy } from "../files";
import { type JsonFlag, type StudyFlags, withJson, withStudy } from "../options";
import { describeHistory, describeSolution, describeStudy } from "../print/solution";
import { paragraphs, plural } from "../print/text";
import { attended, print, printJson, warn } from "../terminal";

export function addSolve(program: Command): void {
  withJson(withStudy(program.command("solve")))
    .description("find the best release policy for a study")
    .option("--out <policy>", "save the policy")
    .option("--history", "list the solver's sweeps (always part of --json)")
    .action(async (file: string, flags: StudyFlags & JsonFlag & { out?: string; history?: boolean }) => {
      keepApart([file], flags.out);
      const study = await openStudy(file, flags);
      const { summary } = await attended((control) => {
        const solve = (): Promise<SolvedStudy> => solveStudy(study, control);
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
