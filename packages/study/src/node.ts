import { dirname, isAbsolute, join } from "node:path";
import { createRegistry, HeadraceError, type Problem, type Registry } from "@headrace/core";
import type { PastStep } from "@headrace/simulator";
import { isRecord } from "./definition";
import { readBytes, type Write, writeAtomically } from "./files/io";
import { loadPlugins, pluginModules } from "./files/load-plugins";
import { decodePolicy, type OpenedPolicy, policyParts } from "./policy-file";
import { datedIn } from "./records/dated";
import { buildWithRecords } from "./records/read";
import { recordsIn } from "./records/years";
import type { SolvedStudy } from "./solve";
import { decodeText } from "./source/decode";
import { MOST_STUDY_BYTES, readSource, type Source, tooLong } from "./source/source";
import type { Study } from "./study";

export { loadPlugins, pluginModules, readBytes, type Write, writeAtomically };

export interface LoadOptions {
  registry: Registry;
  /** Changes to make before validating, each "path.to.key=YAML". */
  set?: readonly string[];
  /** With `false`, a study that lists plugins is refused, and none of their code is run. */
  plugins?: boolean;
}

async function recordBytes(file: string): Promise<Uint8Array> {
  const { MOST_RECORD_BYTES } = await import("@headrace/records");
  return readBytes(file, (size) => {
    if (size <= MOST_RECORD_BYTES) return;
    const message = `A record may be ${MOST_RECORD_BYTES / 1e6} MB at most. Export fewer series, or daily means.`;
    throw new HeadraceError("too-large", [{ file, message }]);
  });
}

function sourceOf(file: string, { set }: LoadOptions): Source {
  const bytes = readBytes(file, (size) => {
    if (size > MOST_STUDY_BYTES) throw tooLong(file);
  });
  return readSource(bytes, { file, set });
}

async function withListed(source: Source, file: string, { registry, plugins = true }: LoadOptions): Promise<Registry> {
  const listed = isRecord(source.data) ? source.data.plugins : undefined;
  if (!Array.isArray(listed) || listed.length === 0) return registry;
  if (!plugins) {
    const names = listed.map((specifier) => JSON.stringify(specifier)).join(", ");
    const message = `This study lists plugins (${names}), and running their code is not allowed. If you trust them, leave out --no-plugins.`;
    throw new HeadraceError("plugin", [source.locate({ path: ["plugins"], message })]);
  }
  const all = [...registry.plugins, ...(registry.shadowed ?? [])];
  for (const [index, specifier] of listed.entries()) {
    try {
      if (typeof specifier === "string" && specifier) all.push(...(await loadPlugins(specifier, [dirname(file)], all)));
    } catch (error) {
      if (!(error instanceof HeadraceError)) throw error;
      throw new HeadraceError("plugin", [source.locate({ path: ["plugins", index], message: error.message })], {
        cause: error.cause,
      });
    }
  }
  return createRegistry(all);
}

/** The registry with the plugins that a study file lists, which runs their code. The rest of the study is not checked. */
export async function loadRegistry(file: string, options: LoadOptions): Promise<Registry> {
  return withListed(sourceOf(file, options), file, options);
}

/** Reads and checks a study file and its records. The modules that it lists under `plugins` are loaded, which runs their code. */
export async function loadStudy(file: string, options: LoadOptions): Promise<Study> {
  const source = sourceOf(file, options);
  return buildWithRecords(source, await withListed(source, file, options), (record) =>
    recordBytes(isAbsolute(record) ? record : join(dirname(file), record)),
  );
}

/** Writes a policy file atomically. Given a function, it opens the file first, so that a bad path costs no solve. */
export function savePolicy(file: string, solution: SolvedStudy | (() => Promise<SolvedStudy>)): Promise<SolvedStudy> {
  return writeAtomically(file, async (write) => {
    const solved = typeof solution === "function" ? await solution() : solution;
    for (const part of policyParts(solved)) write(part);
    return solved;
  });
}

/** Opens a policy file. It runs no code that the file names. */
export async function loadPolicy(file: string, { registry }: { registry: Registry }): Promise<OpenedPolicy> {
  const solved = decodePolicy(readBytes(file), { registry, file });
  await solved.policy.prepare?.();
  return solved;
}

/** A text file in UTF-8 or UTF-16. */
export function readText(file: string): string {
  return decodeText(readBytes(file), file);
}

/** The steps just before `step`, from a CSV file with one row for each step and dam. Later rows are left out. */
export async function readHistory(file: string, problem: Problem, step: number): Promise<PastStep[]> {
  const { historyRows } = await import("./records/history-file");
  return historyRows(
    readBytes(file),
    file,
    problem,
    problem.dams.map(({ name }) => name),
    step,
    problem.links?.map(({ name }) => name) ?? [],
  );
}

/** The records, forecasts and history that a study reads, as it names them. */
export function filesOf({ definition }: Pick<Study, "definition">): string[] {
  const tables = [
    ...recordsIn(definition).map(({ record }) => record),
    ...datedIn(definition).map(({ dated }) => dated),
  ];
  return [...tables.map(({ file }) => file), ...(definition.today?.history ? [definition.today.history] : [])];
}
