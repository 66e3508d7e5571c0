import { HeadraceError, isOnGrid, type RunControl, suggest } from "@headrace/core";
import type { ReportData } from "@headrace/report";
import { type Cell, csv, describeRest, MAP_BOUND_FOR, mapRows, reliabilityRows } from "@headrace/report/text";
import { createStudy, reliabilityCurve, type Study, settleStudy, solveStudy } from "@headrace/study";
import { viabilityKernel, viabilityMap } from "@headrace/viability";
import { type Command, Option } from "commander";
import { dateCell, dateHead } from "../calendar";
import { openStudy, withOutput } from "../files";
import {
  type JsonFlag,
  parseNumber,
  type StudyFlags,
  type ThreadFlags,
  withJson,
  withStudy,
  withThreads,
} from "../options";
import { describeKernel, describeMap, describeReliability } from "../print/frontier";
import { paragraphs } from "../print/text";
import { type ReportFlag, reported, reportSaved, withReport } from "../report";
import { parseProbabilities, parseSeries, roundSeries } from "../series";
import { attended, print, printJson, warn } from "../terminal";

const PROBABILITIES = [0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99];

type TableFlags = StudyFlags & JsonFlag & ThreadFlags & ReportFlag & { csv?: string };

interface FrontierFlags extends TableFlags {
  constraint?: string;
  probabilities?: number[];
  viability?: boolean;
  gains?: number[];
  levels?: number[];
}

/** One result in each of its forms. */
interface Forms {
  text: string;
  json: object;
  rows: Cell[][];
  findings?: Partial<ReportData>;
}

async function emit(
  file: string,
  flags: TableFlags,
  work: (study: Study, control: RunControl) => Promise<Forms>,
): Promise<void> {
  const study = await openStudy(file, flags, flags.csv, flags.report);
  const { text, json } = await attended(
    (control) =>
      withOutput(flags.csv, async (write) => {
        const forms = await reported(
          flags.report,
          () => work(study, control),
          ({ emptyReport }, { findings }) => ({ ...emptyReport(study), ...findings }),
        );
        write?.(csv(forms.rows));
        return forms;
      }),
    flags,
  );
  if (flags.json) printJson({ ...json, warnings: study.warnings });
  else print(paragraphs(text, describeRest(study.problem), reportSaved(flags.report)));
}

function refuse(message: string): never {
  throw new HeadraceError("invalid", message);
}

function chooseConstraint({ problem }: Study, wanted: string | undefined): number {
  const names = problem.constraints.map(({ name }) => name);
  if (names.length === 0) refuse("The study has no constraint to vary. Add one under `constraints`.");
  const matches = [...names.keys()].filter(
    (index) => wanted === undefined || names[index] === wanted || `${index}` === wanted,
  );
  if (matches.length === 0) refuse(`There is no constraint "${wanted}". ${suggest(wanted ?? "", names)}`);
  if (matches.length > 1)
    refuse(
      `Choose one with --constraint, by name or number: ${matches.map((index) => `${index} (${names[index]})`).join(", ")}.`,
    );
  return matches[0];
}

async function reliability(study: Study, flags: FrontierFlags, control: RunControl): Promise<Forms> {
  const constraint = chooseConstraint(study, flags.constraint);
  const { name } = study.problem.constraints[constraint];
  const points = await reliabilityCurve(study, {
    ...control,
    constraint,
    probabilities: flags.probabilities ?? PROBABILITIES,
  });
  const warnings = points.flatMap(
    ({ required, summary }) => summary?.warnings.map((warning) => `At ${required}: ${warning}`) ?? [],
  );
  warn(warnings);
  return {
    text: describeReliability(points, constraint, name),
    json: { constraint: name, points },
    rows: reliabilityRows(points, constraint),
    findings: {
      reliability: { name, constraint, points },
      warnings: [...study.warnings, ...warnings],
    },
  };
}

/** Round gains up to about twice the best expected gain with no constraint. */
async function defaultGains({ definition, registry }: Study, control: RunControl): Promise<number[]> {
  const free = createStudy({ ...definition, constraints: [], criterion: undefined, solver: undefined }, { registry });
  const { objective } = (await solveStudy(free, control)).summary;
  return roundSeries(Math.min(0, 2 * objective), Math.max(0, 2 * objective), 25);
}

async function map(study: Study, flags: FrontierFlags, control: RunControl): Promise<Forms> {
  const { definition, registry, problem } = await settleStudy(study, control);
  const index = chooseConstraint(study, flags.constraint);
  const { name, dam, dams = [dam], hard, cost } = problem.constraints[index];
  if (hard || cost !== undefined)
    refuse(
      `The rule "${name}" ${hard ? "is hard" : "has a cost"}, so the map does not count its misses. Give it \`probability\` in place of \`${hard ? "hard" : "cost"}\`, or choose another with --constraint.`,
    );
  const { constraints = [] } = definition;
  const key = ["min", "max"].find((option) => typeof constraints[index][option] === "number");
  if (!key) refuse(`The constraint "${name}" has no \`min\` or \`max\` to vary. Choose another with --constraint.`);
  const bounds = dams.map((each) => problem.dams[each].storage);
  const lowest = bounds.reduce((sum, { min }) => sum + Math.min(...min), 0);
  const highest = bounds.reduce((sum, { max }) => sum + Math.max(...max), 0);
  const levels = flags.levels ?? roundSeries(lowest, highest, 15);
  const points = await viabilityMap(
    (level) =>
      createStudy(
        { ...definition, constraints: constraints.with(index, { ...constraints[index], [key]: level }) },
        { registry },
      ).problem,
    { ...control, levels, gains: flags.gains ?? (await defaultGains(study, control)) },
  );
  const interpolated = !isOnGrid(problem);
  return {
    text: describeMap(points, name, interpolated),
    json: { constraint: name, boundFor: MAP_BOUND_FOR, points },
    rows: mapRows(points),
    findings: { viability: { name, interpolated, points } },
  };
}

const withTable = (command: Command): Command =>
  withJson(withStudy(command)).option("--csv <file>", "also save the result as CSV");

export function addFrontier(program: Command): void {
  withReport(withThreads(withTable(program.command("frontier"))))
    .description("gain against required probability, or the viability map over gain and level")
    .option("--constraint <name>", "the constraint to vary, if there are several")
    .addOption(
      new Option("--probabilities <series>", "as 0.8,0.9 or from:to:step")
        .argParser(parseProbabilities)
        .conflicts(["viability", "gains", "levels"]),
    )
    .option("--viability", "the viability map; the default when the study's solver is `viability`")
    .option("--gains <series>", "the map's gains", parseSeries)
    .option("--levels <series>", "the map's levels, in hm3", parseSeries)
    .action((file: string, flags: FrontierFlags) =>
      emit(file, flags, (study, control) => {
        const mapped =
          flags.viability || flags.gains || flags.levels || (study.solver.ignoresProbabilities && !flags.probabilities);
        return (mapped ? map : reliability)(study, flags, control);
      }),
    );
}

export function addKernel(program: Command): void {
  withTable(program.command("kernel"))
    .description("the viability kernel: the states from which a gain can still be reached")
    .requiredOption("--gain <number>", "the year's gain to reach", parseNumber)
    .requiredOption("--probability <number>", "the chance of it and of every constraint", parseNumber)
    .action((file: string, flags: TableFlags & { gain: number; probability: number }) =>
      emit(file, flags, async ({ problem }, control) => {
        const { gain, probability } = flags;
        const all = await viabilityKernel(problem, { ...control, gain, probability });
        const points = all.filter(({ step }) => step >= (problem.firstStep ?? 0));
        const rows = points.map(({ step, storage, gainSoFar, regime }) => [
          step,
          ...dateCell(problem, step),
          storage,
          gainSoFar,
          ...(problem.regimes ? [regime] : []),
        ]);
        return {
          text: describeKernel(points, problem, gain, probability),
          json: {
            gain,
            probability,
            points: points.map((point) => ({ ...point, date: dateCell(problem, point.step)[0] })),
          },
          rows: [
            ["step", ...dateHead(problem), "storage_hm3", "gain_so_far", ...(problem.regimes ? ["regime"] : [])],
            ...rows,
          ],
        };
      }),
    );
}
