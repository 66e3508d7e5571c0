import { HeadraceError, type Registry } from "@headrace/core";
import { buildClock } from "../build/clock";
import type { StudyDefinition } from "../definition";
import { Faults, pathText } from "../faults";
import { validateShape } from "../schema/validate";
import { readSource, type Source, type SourceOptions } from "../source/source";
import { buildStudy, type Study } from "../study";
import { tabulate } from "./tabulate";
import { recordsIn } from "./years";

/** The content of a record's `file`, as the study names it. */
export type BytesOf = (file: string) => Uint8Array | Promise<Uint8Array>;

/** Gives a table to each record that lacks one. What is too faulty to be read is left for the study's own checks. */
async function readRecords({ data, locate }: Source, registry: Registry, bytesOf: BytesOf): Promise<Faults> {
  const definition = data as StudyDefinition;
  const [shape, faults] = [new Faults(), new Faults()];
  const unread = recordsIn(definition).filter(({ record }) => !record?.table);
  if (unread.length === 0) return faults;
  validateShape(definition, registry, shape);
  const { calendar, steps = 0 } = buildClock(definition, shape) ?? {};
  if (!calendar) return faults;

  const { readRecord } = await import("@headrace/records");
  const contents = new Map<string, ReturnType<BytesOf>>();
  for (const { record, path, kind } of unread.filter(({ path }) => shape.isSound(...path))) {
    try {
      const content = contents.get(record.file) ?? bytesOf(record.file);
      contents.set(record.file, content);
      const series = await readRecord(await content, { ...record, kind, spelling: "keys" });
      const { table, warnings } = tabulate(series, calendar, steps);
      record.table = table;
      faults.warnings.push(...series.warnings.map((warning) => `${pathText(path)}: ${warning}`));
      for (const warning of warnings) faults.warn(path, warning);
    } catch (error) {
      if (!(error instanceof HeadraceError)) throw error;
      const message = `reads ${error.message.replace("  ", ": ")}`;
      if (error.code === "too-large")
        throw new HeadraceError(error.code, [locate({ path, message: `${pathText(path)} ${message}` })]);
      faults.addBroken(path, message);
    }
  }
  return faults;
}

export async function buildWithRecords(source: Source, registry: Registry, bytesOf: BytesOf): Promise<Study> {
  return buildStudy(source, registry, { faults: await readRecords(source, registry, bytesOf) });
}

/** As `parseStudy`, for a study that may name records. `bytesOf` is asked once for each file. */
export async function readStudy(
  content: string | Uint8Array,
  { registry, bytesOf, ...options }: SourceOptions & { registry: Registry; bytesOf: BytesOf },
): Promise<Study> {
  return buildWithRecords(readSource(content, options), registry, bytesOf);
}
