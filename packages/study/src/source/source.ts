import { type Fault, HeadraceError, type Path } from "@headrace/core";
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
} from "yaml";
import { isRecord } from "../definition";
import { startsWith } from "../faults";
import { decodeText } from "./decode";
import { applyOverride, unshared } from "./overrides";

export const MOST_STUDY_BYTES = 20e6;

/** A study's data, and the way back from a value to where it was written. */
export interface Source {
  data: unknown;
  locate(fault: Fault): Fault;
}

export interface SourceOptions {
  /** Named in errors. */
  file?: string;
  /** Changes to make before validating, each "path.to.key=YAML". */
  set?: readonly string[];
}

const CURES: Partial<Record<YAMLError["code"], string>> = {
  DUPLICATE_KEY: "This key is given twice. Remove one.",
  TAB_AS_INDENT: "YAML is indented with spaces. Replace this tab.",
  MULTIPLE_DOCS: "A second document starts here. Keep one study in each file.",
};

/** The offset of a scalar, of the key of anything else, or of the nearest thing that contains the path. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && `${item.key.value}` === `${key}`)
      : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const marker = pair && !(isScalar(node) && node.value !== null) ? pair.key : node;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
  }
  return offset;
}

export function tooLong(file: string | undefined): HeadraceError {
  const message = `A study may be ${MOST_STUDY_BYTES / 1e6} MB at most. Check that this is a study, or give it fewer outcomes.`;
  return new HeadraceError("too-large", [{ file, message }]);
}

/** Reads YAML or JSON, which is a part of YAML. */
export function readSource(content: string | Uint8Array, { file = "study", set = [] }: SourceOptions): Source {
  if (content.length > MOST_STUDY_BYTES) throw tooLong(file);
  const text = decodeText(content, file);
  const lineCounter = new LineCounter();
  const place = (offset: number): Omit<Fault, "message"> => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col };
  };
  const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false, logLevel: "error" });
  // An old code page cannot be told from another, so its letters are let through only in comments.
  if (text.includes("\uFFFD")) {
    visit(document, {
      Scalar(_, { source, range }) {
        if (!source?.includes("\uFFFD")) return;
        const message = "This text is not in UTF-8 or UTF-16, so its letters cannot be read. Save the file as UTF-8.";
        throw new HeadraceError("invalid", [{ ...place(range?.[0] ?? 0), message }]);
      },
    });
  }
  // One slip of syntax makes errors of all that follows it.
  const errors = document.errors.filter(({ code }, index) => index === 0 || code === "DUPLICATE_KEY");
  if (errors.length > 0) {
    const describe = ({ code, message, pos }: YAMLError): Fault => ({
      ...place(pos[0]),
      message:
        CURES[code] ??
        `This is not valid YAML or JSON: ${message.slice(0, 200)}. Check the indentation and brackets here and just above.`,
    });
    throw new HeadraceError("invalid", errors.map(describe));
  }

  let data: unknown;
  try {
    data = unshared(document.toJS({ maxAliasCount: 10_000 }));
  } catch (error) {
    throw new HeadraceError("invalid", [{ file, message: `The study cannot be read. ${(error as Error).message}` }]);
  }
  if (!isRecord(data)) {
    const message = `This ${data === null ? "file is empty" : "is not a study"}. A study has keys such as \`version\` and \`dams\`; \`headrace init\` writes one.`;
    throw new HeadraceError("invalid", [{ file, message }]);
  }
  const root = data;
  const overrides = set.map((setting) => ({ setting, path: applyOverride(root, setting) }));
  return {
    data,
    locate(fault) {
      const { path } = fault;
      if (!path || fault.file) return fault;
      const override = overrides.findLast(
        (each) => startsWith(path, each.path) || (startsWith(each.path, path) && !document.hasIn(path)),
      );
      return override
        ? { ...fault, file: `--set ${override.setting}` }
        : { ...fault, ...place(offsetOf(document, path)) };
    },
  };
}
