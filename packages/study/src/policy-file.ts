// A policy file is one line of text, a JSON header, and the arrays that the header refers to:
//
//   headrace-policy <version> <header bytes> <array bytes> <CRC-32 of all that follows this line>
//
// Arrays are little-endian floats, each padded to 8 bytes. In the header one stands as {"$f64": [offset, length]}
// or {"$f32": [offset, length]}, with its offset in bytes.
import { HeadraceError, type PolicyData, type Registry } from "@headrace/core";
import crc32 from "crc-32";
import { fromVersion1 } from "./compat/policy-v1";
import { isRecord } from "./definition";
import { changeWarnings, marksOf, type PluginMark } from "./fingerprints";
import { pluginsUsed } from "./plugins-used";
import type { Header } from "./policy-header";
import { recordsIn } from "./records/years";
import type { SolvedStudy } from "./solve";
import { buildStudy } from "./study";

const MAGIC = "headrace-policy";
const VERSION = 2;

/** The first line is padded to this, and the header to a multiple of 8, so that arrays can be read in place. */
const LINE_BYTES = 64;

const checksum = (parts: readonly Uint8Array[]): number => parts.reduce((crc, part) => crc32.buf(part, crc), 0) >>> 0;

/** The file in pieces, which share the memory of the policy's tables. */
export function policyParts({ study, summary, data }: SolvedStudy): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  const { plugins: _plugins, $schema: _schema, ...definition } = study.definition;
  const { outcomes, regimes, tablesFromFloor, everyState } = study.problem;
  const { inflows, prices, today } = definition;
  const derived =
    recordsIn(definition).length > 0 ||
    [inflows.outcomes, inflows.forecast, prices.outcomes, prices.forward, today].some((each) => each !== undefined);
  const fitted = derived ? { outcomes, regimes } : undefined;
  const marks = marksOf(pluginsUsed(definition).flatMap(({ kind, name }) => study.registry.find(kind, name) ?? []));
  const plugins = marks.length > 0 ? marks : undefined;
  const json = JSON.stringify(
    { study: definition, fitted, tablesFromFloor, mergesStates: !everyState, plugins, summary, data } satisfies Header,
    (_, value) => {
      if (!(value instanceof Float64Array || value instanceof Float32Array)) return value;
      const reference = { [value instanceof Float64Array ? "$f64" : "$f32"]: [offset, value.length] };
      arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      if (value.byteLength % 8 > 0) arrays.push(new Uint8Array(4));
      offset += value.byteLength + (value.byteLength % 8);
      return reference;
    },
  );
  const text = new TextEncoder().encode(json);
  const header = new Uint8Array(8 * Math.ceil(text.length / 8)).fill(0x20);
  header.set(text);
  const line = [MAGIC, VERSION, header.length, offset, checksum([header, ...arrays])].join(" ");
  return [new TextEncoder().encode(`${line.padEnd(LINE_BYTES - 1)}\n`), header, ...arrays];
}

/** A policy with all that it needs, as the bytes of a policy file. */
export function encodePolicy(solved: SolvedStudy): Uint8Array {
  const parts = policyParts(solved);
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

/** Replaces each reference by a view of its array. */
function withArrays(value: PolicyData, buffer: ArrayBufferLike, start: number): PolicyData {
  if (Array.isArray(value)) return value.map((part) => withArrays(part, buffer, start));
  if (!isRecord(value)) return value;
  const { $f64, $f32 } = value as Record<string, [number, number] | undefined>;
  if ($f64) return new Float64Array(buffer, start + $f64[0], $f64[1]);
  if ($f32) return new Float32Array(buffer, start + $f32[0], $f32[1]);
  return Object.fromEntries(
    Object.entries(value).map(([key, part]) => [key, withArrays(part as PolicyData, buffer, start)]),
  );
}

function readHeader(bytes: Uint8Array, refuse: (message: string) => never): Header {
  const [magic, ...fields] = new TextDecoder().decode(bytes.subarray(0, LINE_BYTES)).trim().split(" ");
  const again = "Copy it again, or solve the study again.";
  if (bytes.length === 0) refuse(`This policy file is empty. ${again}`);
  if (magic !== MAGIC && !(bytes.length < MAGIC.length && MAGIC.startsWith(magic))) {
    refuse("This is not a Headrace policy file. Make one with `headrace solve STUDY --out POLICY`.");
  }
  const [version, headerBytes, arrayBytes, crc] = fields.map(Number);
  if (version > VERSION)
    refuse(`This policy file has version ${version}, and this Headrace reads up to ${VERSION}. Upgrade Headrace.`);
  const whole = LINE_BYTES + headerBytes + arrayBytes;
  if (bytes.length < LINE_BYTES || bytes.length < whole) {
    refuse(
      `This policy file is truncated: it has ${bytes.length} bytes${whole >= LINE_BYTES ? ` of ${whole}` : ""}. ${again}`,
    );
  }
  if (
    (version !== 1 && version !== VERSION) ||
    bytes.length !== whole ||
    checksum([bytes.subarray(LINE_BYTES)]) !== crc
  ) {
    refuse(`This policy file is damaged: its content does not match its checksum. ${again}`);
  }
  const aligned = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
  const start = aligned.byteOffset + LINE_BYTES + headerBytes;
  const stored = JSON.parse(new TextDecoder().decode(bytes.subarray(LINE_BYTES, LINE_BYTES + headerBytes)));
  const header: Header = version === 1 ? fromVersion1(stored) : stored;
  return { ...header, data: withArrays(header.data, aligned.buffer, start) };
}

export interface OpenedPolicy extends SolvedStudy {
  /** One for each plugin that has changed since the solve. They are among the study's warnings too. */
  warnings: string[];
}

/** Opens a policy file. It runs no code that the file names: every plugin must already be in the registry. */
export function decodePolicy(
  bytes: Uint8Array,
  { registry, file }: { registry: Registry; file?: string },
): OpenedPolicy {
  const refuse = (message: string): never => {
    throw new HeadraceError("invalid", [{ file, message }]);
  };
  let warnings: string[] = [];
  try {
    const {
      study: definition,
      fitted,
      tablesFromFloor,
      mergesStates,
      plugins = [],
      summary,
      data,
    } = readHeader(bytes, refuse);
    warnings = changeWarnings(plugins, registry);
    // A built-in plugin does not stand in for the loaded one that took its name in the solve.
    const isLacking = ({ kind, name }: Pick<PluginMark, "kind" | "name">): boolean => {
      const found = registry.find(kind, name);
      const recorded = plugins.some((mark) => mark.kind === kind && mark.name === name);
      return !found || (recorded && Boolean(found.yields) && marksOf([found]).length === 0);
    };
    const lacking = pluginsUsed(definition)
      .filter(isLacking)
      .map(({ kind, name }) => `the ${kind} "${name}"`);
    if (lacking.length > 0) {
      refuse(
        `This policy needs ${lacking.join(" and ")}. A policy file never loads code, so pass the plugin with --plugin.`,
      );
    }
    const study = buildStudy({ data: definition, locate: (fault) => fault }, registry, {
      fitted,
      tablesFromFloor,
      everyState: !mergesStates,
    });
    const policy = study.solver.restore(study.problem, data);
    return {
      study: Object.assign(study, { warnings: [...study.warnings, ...warnings] }),
      summary,
      data,
      policy,
      warnings,
    };
  } catch (error) {
    if (!(error instanceof HeadraceError))
      return refuse(warnings.join("\n") || "This policy file is damaged. Solve the study again.");
    throw new HeadraceError(
      error.code,
      [...error.faults, ...warnings.map((message) => ({ message }))].map((fault) => ({ ...fault, file })),
      { cause: error.cause },
    );
  }
}
