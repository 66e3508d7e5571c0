import { HeadraceError, type Problem, suggest } from "@headrace/core";
import type { PastStep } from "@headrace/simulator";
import { readText } from "@headrace/study/node";
import { type Info, parse } from "csv-parse/sync";
import { stepOn } from "./calendar";

const QUANTITIES = ["storage", "inflow", "release", "price"] as const;

type Steps = Map<number, Record<(typeof QUANTITIES)[number], number[]>>;

function refuse(file: string, line: number | undefined, message: string): never {
  throw new HeadraceError("invalid", [{ file, line, message }]);
}

function readRows(file: string): { record: string[]; info: Info }[] {
  const text = readText(file);
  const delimiter = /[;\t]/.exec(text.trimStart().split("\n", 1)[0])?.[0] ?? ",";
  try {
    const rows = parse(text, {
      delimiter,
      info: true,
      trim: true,
      skip_empty_lines: true,
      skip_records_with_empty_values: true,
    });
    return rows as unknown as { record: string[]; info: Info }[];
  } catch (error) {
    return refuse(
      file,
      (error as Info).lines,
      `This is not valid CSV (${(error as Error).message}). Give every row the header's columns.`,
    );
  }
}

function readSteps(file: string, problem: Problem): Steps {
  const { dams } = problem;
  const [header, ...rows] = readRows(file);
  const columns = header?.record.map((name) => name.toLowerCase().replace(/_(hm3|per_mwh)$/, "")) ?? [];
  const byDate = columns.includes("date") && !columns.includes("step");
  for (const name of [byDate ? "date" : "step", "storage", ...(dams.length > 1 ? ["dam"] : [])]) {
    if (!columns.includes(name))
      refuse(file, 1, `There is no "${name}" column. The header is step,dam,storage,inflow,release,price.`);
  }
  const names = dams.map(({ name }) => name);
  const steps: Steps = new Map();
  for (const { record, info } of rows) {
    const numberIn = (column: string): number => {
      const text = record[columns.indexOf(column)];
      const value = /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
      return Number.isFinite(value)
        ? value
        : refuse(file, info.lines, `The ${column} is "${text}". Give a number, with a decimal point.`);
    };
    const name = record[columns.indexOf("dam")] ?? names[0];
    const dam = names.findIndex((each) => each === name || `'${each}` === name);
    if (dam < 0) refuse(file, info.lines, `There is no dam "${name}". ${suggest(name, names)}`);
    const step = byDate ? stepOn(problem, record[columns.indexOf("date")]) : numberIn("step");
    if (typeof step === "string") refuse(file, info.lines, step);
    const values = steps.get(step) ?? { storage: [], inflow: [], release: [], price: [] };
    if (dam in values.storage)
      refuse(file, info.lines, `Step ${step} of "${name}" is given twice. Keep the rows of one year.`);
    for (const quantity of QUANTITIES) if (columns.includes(quantity)) values[quantity][dam] = numberIn(quantity);
    steps.set(step, values);
  }
  return steps;
}

/** The steps just before `step`, from a CSV file with one row for each step and dam. Later rows are left out. */
export function readHistory(file: string, problem: Problem, step: number): PastStep[] {
  const steps = readSteps(file, problem);
  const past: PastStep[] = [];
  for (
    let earlier = Math.max(0, Math.floor(Math.min(step, ...steps.keys())));
    earlier < Math.min(step, problem.steps);
    earlier++
  ) {
    const values = steps.get(earlier);
    const absent = problem.dams.find((_, dam) => values?.storage[dam] === undefined);
    if (!values || absent) refuse(file, undefined, `There is no row for step ${earlier} of "${absent?.name}". Add it.`);
    const given = (list: number[]): number[] | undefined => (list.length > 0 ? list : undefined);
    past.push({
      storage: values.storage,
      inflow: given(values.inflow),
      release: given(values.release),
      price: values.price[0],
    });
  }
  return past;
}
