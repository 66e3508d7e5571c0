import { dirname, isAbsolute, join } from "node:path";
import { createRegistry, HeadraceError, type Registry } from "@headrace/core";
import { readBytes, type Write, writeAtomically } from "./files/io";
import { loadPlugins } from "./files/load-plugins";
import { decodePolicy, policyParts } from "./policy-file";
import { buildWithRecords } from "./records/read";
import type { SolvedStudy } from "./solve";
import { decodeText } from "./source/decode";
import { MOST_STUDY_BYTES, readSource, tooLong } from "./source/source";
import type { Study } from "./study";

export { loadPlugins, readBytes, type Write, writeAtomically };

export interface LoadOptions {
  registry: Registry;
  /** Changes to make before validating, each "path.to.key=YAML". */
  set?: readonly string[];
}

async function recordBytes(file: string): Promise<Uint8Array> {
  const { MOST_RECORD_BYTES } = await import("@headrace/records");
  return readBytes(file, (size) => {
    if (size <= MOST_RECORD_BYTES) return;
    const message = `A record may be ${MOST_RECORD_BYTES / 1e6} MB at most. Export fewer series, or daily means.`;
    throw new HeadraceError("too-large", [{ file, message }]);
  });
}

/** Reads and checks a study file and its records. The modules that it lists under `plugins` are loaded, which runs their code. */
export async function loadStudy(file: string, { registry, set }: LoadOptions): Promise<Study> {
  const bytes = readBytes(file, (size) => {
    if (size > MOST_STUDY_BYTES) throw tooLong(file);
  });
  const source = readSource(bytes, { file, set });
  const { plugins: listed } = source.data as { plugins?: unknown };
  const bytesOf = (record: string): Promise<Uint8Array> =>
    recordBytes(isAbsolute(record) ? record : join(dirname(file), record));
  if (!Array.isArray(listed)) return buildWithRecords(source, registry, bytesOf);
  const plugins = [...registry.plugins];
  for (const [index, specifier] of listed.entries()) {
    try {
      if (typeof specifier === "string" && specifier) plugins.push(...(await loadPlugins(specifier, [dirname(file)])));
    } catch (error) {
      if (!(error instanceof HeadraceError)) throw error;
      throw new HeadraceError("plugin", [source.locate({ path: ["plugins", index], message: error.message })], {
        cause: error.cause,
      });
    }
  }
  return buildWithRecords(source, createRegistry(plugins), bytesOf);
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
export async function loadPolicy(file: string, { registry }: { registry: Registry }): Promise<SolvedStudy> {
  return decodePolicy(readBytes(file), { registry, file });
}

/** A text file in UTF-8 or UTF-16. */
export function readText(file: string): string {
  return decodeText(readBytes(file), file);
}
