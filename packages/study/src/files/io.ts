import {
  closeSync,
  fsyncSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { HeadraceError } from "@headrace/core";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path",
  ENOTDIR: "part of the path is not a folder. Check the path",
  EISDIR: "it is a folder. Name a file",
  EACCES: "permission is denied. Check who may use it",
  EPERM: "permission is denied. Check who may use it",
  EROFS: "the disk is read-only. Choose another place",
  ENOSPC: "the disk is full. Free some space",
};

function onFile<Value>(file: string, verb: string, work: () => Value): Value {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof HeadraceError) throw cause;
    const { code = "", message } = cause as NodeJS.ErrnoException;
    throw new HeadraceError("invalid", [{ file, message: `It cannot be ${verb}: ${REASONS[code] ?? message}.` }], {
      cause,
    });
  }
}

/** `check` sees the size first, so that a huge file is refused before it is read. */
export function readBytes(file: string, check?: (bytes: number) => void): Uint8Array {
  return onFile(file, "read", () => {
    check?.(statSync(file).size);
    return readFileSync(file);
  });
}

export type Write = (content: string | Uint8Array) => void;

let drafts = 0;

/**
 * Writes to a draft beside the file, and renames it once `produce` has finished, so that the file is either as it
 * was or complete. The draft is opened first: a bad path fails before any long work.
 */
export async function writeAtomically<Value>(
  file: string,
  produce: (write: Write) => Promise<Value> | Value,
): Promise<Value> {
  const writing = <Result>(work: () => Result): Result => onFile(file, "written", work);
  const existing = writing(() => statSync(file, { throwIfNoEntry: false }));
  // A pipe or a device cannot be replaced, and a link must stay a link.
  const direct = existing !== undefined && !existing.isFile();
  const target = existing?.isFile() ? writing(() => realpathSync(file)) : file;
  const draft = direct
    ? file
    : join(dirname(target), `.${basename(target).slice(0, 100)}.${process.pid}-${drafts++}.tmp`);
  const descriptor = writing(() => openSync(draft, "w", existing?.mode));
  try {
    let value: Value;
    try {
      value = await produce((content) => writing(() => writeFileSync(descriptor, content)));
      if (!direct) writing(() => fsyncSync(descriptor));
    } finally {
      closeSync(descriptor);
    }
    if (!direct) writing(() => renameSync(draft, target));
    return value;
  } finally {
    if (!direct) rmSync(draft, { force: true });
  }
}
