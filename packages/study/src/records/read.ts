import { HeadraceError, type Path, type Registry } from "@headrace/core";
import { buildClock } from "../build/clock";
import { damNames } from "../build/dams";
import type { StudyDefinition } from "../definition";
import { Faults, pathText } from "../faults";
import { validateShape } from "../schema/validate";
import { readSource, type Source, type SourceOptions } from "../source/source";
import { buildStudy, type Study } from "../study";
import { datedIn, valuesAt } from "./dated";
import { isFiner, tabulate, tabulateBlocks } from "./tabulate";
import { recordsIn } from "./years";

/** The content of a record's `file`, as the study names it. */
export type BytesOf = (file: string) => Uint8Array | Promise<Uint8Array>;

/** Reads each file that has not been read. What is too faulty to be read is left for the study's own checks. */
async function readRecords({ data, locate }: Source, registry: Registry, bytesOf: BytesOf): Promise<Faults> {
  const definition = data as StudyDefinition;
  const [shape, faults] = [new Faults(), new Faults()];
  const records = recordsIn(definition).filter(({ record }) => !record?.table);
  const dated = datedIn(definition).filter(({ dated }) => !dated.table);
  const { today } = definition;
  const history = today?.rows ? undefined : today?.history;
  if (records.length + dated.length === 0 && !history) return faults;
  validateShape(definition, registry, shape);
  const clock = buildClock(definition, shape);
  if (!clock) return faults;

  const contents = new Map<string, ReturnType<BytesOf>>();
  /** `read` gives the warnings of the file's reader. */
  async function open(
    file: string,
    path: Path,
    read: (content: Uint8Array) => Promise<readonly string[]>,
  ): Promise<void> {
    if (!shape.isSound(...path)) return;
    try {
      const content = contents.get(file) ?? bytesOf(file);
      contents.set(file, content);
      const before = faults.warnings.length;
      const warnings = new Set(await read(await content));
      faults.warnings.splice(before, 0, ...[...warnings].map((warning) => `${pathText(path)}: ${warning}`));
    } catch (error) {
      if (!(error instanceof HeadraceError)) throw error;
      const message = `reads ${error.message.replace("  ", ": ")}`;
      if (error.code === "too-large")
        throw new HeadraceError(error.code, [locate({ path, message: `${pathText(path)} ${message}` })]);
      faults.addBroken(path, message);
    }
  }

  const names = damNames(definition, shape);
  if (today && history && !names.includes(undefined)) {
    await open(history, ["today", "history"], async (content) => {
      const links = shape.isSound("links") ? (definition.links ?? []).map(({ name }) => name) : undefined;
      const rows = (await import("./history-file")).historyRows(
        content,
        history,
        clock,
        names as string[],
        undefined,
        links,
      );
      // A link's flow that is not given is null, as it would be in a stored study.
      today.rows = rows.map((row) => (row.links ? { ...row, links: JSON.parse(JSON.stringify(row.links)) } : row));
      return [];
    });
  }
  const { calendar, steps } = clock;
  if (!calendar || records.length + dated.length === 0) return faults;
  const { readEnsemble, readRecord } = await import("@headrace/records");
  for (const { record, path, kind } of records) {
    await open(record?.file, path, async (content) => {
      const series = await readRecord(content, { ...record, kind, spelling: "keys" });
      const { table, warnings } = tabulate(series, calendar, steps);
      const blocks = kind === "price" && shape.isSound("prices", "blocks") ? definition.prices.blocks : undefined;
      record.table =
        typeof blocks === "number" ? { ...table, blocks: tabulateBlocks(series, table, steps, blocks) } : table;
      if (typeof blocks === "number" && !isFiner(series, calendar))
        faults.add(
          ["prices", "blocks"],
          `is ${blocks}, but the record has one price a ${series.resolution}, so its blocks would all be alike. Give hourly prices, or list the blocks as {share, factor}.`,
        );
      for (const warning of warnings) faults.warn(path, warning);
      return series.warnings;
    });
  }
  for (const { dated: file, path, kind } of dated) {
    await open(file.file, path, async (content) => {
      const options = { ...file, kind, spelling: "keys" } as const;
      const all = kind === "price" ? [await readRecord(content, options)] : await readEnsemble(content, options);
      const columns = all.map((series) => valuesAt(series, calendar, steps));
      file.table = { ...calendar, span: [all[0].from, all[0].to], columns };
      return all.flatMap(({ warnings }) => warnings);
    });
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
