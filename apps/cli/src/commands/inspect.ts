import { basename } from "node:path";
import { type Calendar, HeadraceError } from "@headrace/core";
import type { RecordOptions } from "@headrace/records";
import { checkFit, type Fit } from "@headrace/study";
import { readBytes } from "@headrace/study/node";
import { type Command, InvalidArgumentError, Option } from "commander";
import { holdsStudy, keepApart, openEither, openRegistry } from "../files";
import { type JsonFlag, type StudyFlags, withJson, withPlugins, withSet } from "../options";
import { describeFit } from "../print/fit";
import { describeRecords } from "../print/records";
import { describeSeries } from "../print/series";
import { paragraphs } from "../print/text";
import { type ReportFlag, reported, reportSaved, withReport } from "../report";
import { print, printJson, warn } from "../terminal";

type InspectFlags = RecordOptions & StudyFlags & JsonFlag & ReportFlag & { step: Calendar["step"] };

const FOR_A_STUDY = ["set", "plugin"];
const FOR_BOTH = ["json", "report", "plugins"];

function addPair(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("Write a column and its value, as in Country=France.");
  const key = text.slice(0, at);
  if (Object.hasOwn(earlier, key)) throw new InvalidArgumentError("Give each column one value.");
  return { ...earlier, [key]: text.slice(at + 1) };
}

function refuse(file: string, message: string): never {
  throw new HeadraceError("invalid", [{ file, message }]);
}

/** The recorded values are for drawing, and would double the output. */
const figuresOf = (fit: Fit): object => ({ ...fit, series: fit.series.map(({ recorded: _, ...figures }) => figures) });

const saveReport = (file: string | undefined, name: string, fit: Fit, warnings: readonly string[]): Promise<Fit> =>
  reported(
    file,
    async () => fit,
    () => ({ name, notes: [], warnings: [...warnings], fit }),
  );

async function inspectRecord(
  file: string,
  { step, json, report, plugins: _, ...options }: InspectFlags,
): Promise<void> {
  keepApart([file], report);
  const { MOST_RECORD_BYTES, periodsOf, readRecord } = await import("@headrace/records");
  const bytes = readBytes(file, (size) => {
    if (size <= MOST_RECORD_BYTES) return;
    const message = `This file is too large: the limit for a record is ${MOST_RECORD_BYTES / 1e6} MB. Export fewer series, or daily means.`;
    throw new HeadraceError("too-large", [{ file, message }]);
  });
  const series = await readRecord(bytes, { ...options, file, spelling: "flags" });
  const periods = periodsOf(series, step);
  const fit = checkFit({ series, step, registry: await openRegistry({}) });
  await saveReport(report, basename(file), fit, series.warnings);
  warn(series.warnings);
  if (periods.periods.length === 0) warn([`No ${step} has enough data to be given a value.`]);
  if (json) return printJson({ ...series, step, ...periods, fit: figuresOf(fit) });
  const optional =
    series.kind === "price" &&
    !fit.tooShort &&
    "A study gives prices this memory only with `prices.memory: normal-scores`.";
  print(paragraphs(describeSeries(series, periods, step), describeFit(fit), optional, reportSaved(report)));
}

async function inspectStudy(file: string, flags: InspectFlags): Promise<void> {
  const { study } = await openEither(file, flags, flags.report);
  const { problem, warnings } = study;
  const fit =
    checkFit(study) ??
    refuse(
      file,
      "This study has no records, so there is no fit to judge. `headrace validate` checks the study itself.",
    );
  await saveReport(flags.report, problem.name, fit, warnings);
  if (flags.json) return printJson({ name: problem.name, fit: figuresOf(fit), warnings });
  print(paragraphs([problem.name, ...describeRecords(study)].join("\n"), describeFit(fit), reportSaved(flags.report)));
}

export function addInspect(program: Command): void {
  const choice = (flags: string, description: string, ...choices: string[]): Option =>
    new Option(flags, description).choices(choices);
  withReport(withJson(withSet(withPlugins(program.command("inspect")))))
    .description("how a record is read, its value in each period, and how well a model fits it")
    .argument("<file>", "a record (CSV, TSV or xlsx), or a study or policy whose fit to judge")
    .addOption(choice("--step <step>", "the periods to add up or average", "month", "week", "day").default("month"))
    .option("--column <column>", "the values: a name, the start of one, or a number from 1")
    .option("--where <column=value>", "keep only these rows, such as Country=France (repeatable)", addPair)
    .option("--unit <unit>", "m3/s, l/s, cfs, hm3, m3, acre-feet, or a price such as EUR/MWh")
    .option("--sheet <sheet>", "a workbook's sheet by name or number, or a text file's table by number")
    .addOption(choice("--date-order <order>", "the order of day, month and year", "dmy", "mdy", "ymd"))
    .addOption(choice("--decimal <mark>", "the decimal mark", ".", ","))
    .option("--missing <mark>", "another mark of a missing value (repeatable)", (mark, marks: string[] = []) => [
      ...marks,
      mark,
    ])
    .addOption(choice("--water-year <end>", "the calendar year after which a water year is named", "start", "end"))
    .action((file: string, flags: InspectFlags, command: Command) => {
      const isStudy = holdsStudy(file);
      const stray = command.options.find((option) => {
        const name = option.attributeName();
        const given = command.getOptionValueSource(name) === "cli";
        return given && !FOR_BOTH.includes(name) && FOR_A_STUDY.includes(name) !== isStudy;
      })?.long;
      if (stray && isStudy)
        refuse(
          file,
          `${stray} is for a record, and this is a study, which says how its records are read. Leave it out, or change the study with --set.`,
        );
      if (stray)
        refuse(
          file,
          `${stray} is for a study, and this is read as a record. Leave it out, or give a study's .yaml or .json file.`,
        );
      return (isStudy ? inspectStudy : inspectRecord)(file, flags);
    });
}
