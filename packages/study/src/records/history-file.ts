// The year so far, as a CSV file with one row for each step and dam, and perhaps for each step and link.
import { HeadraceError, suggest } from "@headrace/core";
import type { PastStep } from "@headrace/simulator";
import { type Info, parse } from "csv-parse/browser/esm/sync";
import { type Clock, stepOn } from "../build/clock";
import { decodeText } from "../source/decode";

const QUANTITIES = ["storage", "inflow", "release", "price"] as const;

type Steps = Map<number, Record<(typeof QUANTITIES)[number] | "spill" | "links", number[]>>;

function refuse(file: string, line: number | undefined, message: string): never {
  throw new HeadraceError("invalid", [{ file, line, message }]);
}

function readRows(content: Uint8Array, file: string): { record: string[]; info: Info }[] {
  const text = decodeText(content, file);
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

/** A name that starts like a formula is written with an apostrophe. */
const placeOf = (name: string, names: readonly string[]): number =>
  names.findIndex((each) => each === name || `'${each}` === name);

function readSteps(
  content: Uint8Array,
  file: string,
  clock: Clock,
  names: readonly string[],
  links?: readonly string[],
): Steps {
  const [header, ...rows] = readRows(content, file);
  const columns = header?.record.map((name) => name.toLowerCase().replace(/_(hm3|per_mwh)$/, "")) ?? [];
  const byDate = columns.includes("date") && !columns.includes("step");
  for (const name of [byDate ? "date" : "step", "storage", ...(names.length > 1 ? ["dam"] : [])]) {
    if (!columns.includes(name))
      refuse(file, 1, `There is no "${name}" column. The header is step,dam,storage,inflow,release,price.`);
  }
  const steps: Steps = new Map();
  for (const { record, info } of rows) {
    const numberIn = (column: string): number => {
      const text = record[columns.indexOf(column)];
      const value = /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
      return Number.isFinite(value)
        ? value
        : refuse(file, info.lines, `The ${column} is "${text}". Give a number, with a decimal point.`);
    };
    const link = record[columns.indexOf("link")];
    if (record[columns.indexOf("part")] === "market" || (link && !links)) continue;
    const name = record[columns.indexOf("dam")] ?? names[0];
    const dam = placeOf(name, names);
    if (dam < 0 && !link) refuse(file, info.lines, `There is no dam "${name}". ${suggest(name, names)}`);
    const step = byDate ? stepOn(clock, record[columns.indexOf("date")]) : numberIn("step");
    if (typeof step === "string") refuse(file, info.lines, step);
    const values = steps.get(step) ?? { storage: [], inflow: [], release: [], price: [], spill: [], links: [] };
    steps.set(step, values);
    if (link && links) {
      const index = placeOf(link, links);
      if (index < 0)
        refuse(
          file,
          info.lines,
          `There is no link "${link}". ${links.length > 0 ? suggest(link, links) : "The study has none, so remove the row."}`,
        );
      if (!columns.includes("flow"))
        refuse(file, 1, `There is no "flow" column, which the row of the link "${link}" needs. Add it.`);
      if (index in values.links)
        refuse(file, info.lines, `Step ${step} of "${link}" is given twice. Keep the rows of one year.`);
      values.links[index] = numberIn("flow");
      continue;
    }
    if (dam in values.storage)
      refuse(file, info.lines, `Step ${step} of "${name}" is given twice. Keep the rows of one year.`);
    // The row of a step that has only just begun has its storage and nothing else yet.
    const begun = QUANTITIES.slice(1).every((quantity) => !record[columns.indexOf(quantity)]);
    for (const quantity of begun ? QUANTITIES.slice(0, 1) : QUANTITIES)
      if (columns.includes(quantity)) values[quantity][dam] = numberIn(quantity);
    if (record[columns.indexOf("spill")]) values.spill[dam] = numberIn("spill");
  }
  return steps;
}

/** Every step from the file's first up to `end`, or to its last. Without the names of `links`, their rows are passed over. */
export function historyRows(
  content: Uint8Array,
  file: string,
  clock: Clock,
  names: readonly string[],
  end?: number,
  links?: readonly string[],
): (PastStep & { step: number })[] {
  const steps = readSteps(content, file, clock, names, links);
  const last = Math.min(end ?? Math.max(...steps.keys()) + 1, clock.steps);
  const rows: (PastStep & { step: number })[] = [];
  for (let step = Math.max(0, Math.floor(Math.min(last, ...steps.keys()))); step < last; step++) {
    const values = steps.get(step);
    const absent = names.find((_, dam) => values?.storage[dam] === undefined);
    if (!values || absent) refuse(file, undefined, `There is no row for step ${step} of "${absent}". Add it.`);
    const given = (list: number[]): number[] | undefined => (names.every((_, dam) => dam in list) ? list : undefined);
    rows.push({
      step,
      storage: values.storage,
      inflow: given(values.inflow),
      release: given(values.release),
      price: values.price[0],
      ...(links && given(values.spill) && { spill: values.spill }),
      ...(values.links.length > 0 && { links: Array.from(values.links) }),
    });
  }
  return rows;
}
