// An entry is KEY.json, with its policy beside it in KEY.headrace. Both are written atomically and checked when read, so
// a damaged entry is a missing one, and sweeps may share a folder.
import { createHash } from "node:crypto";
import { accessSync, constants, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { HeadraceError } from "@headrace/core";
import { writeAtomically } from "@headrace/study/node";
import type { Outcome } from "./job";

export const digest = (content: string | Uint8Array): string => createHash("sha256").update(content).digest("hex");

/** Tells whether the folder is new. */
export function makeFolder(folder: string): boolean {
  try {
    const made = mkdirSync(folder, { recursive: true }) !== undefined;
    accessSync(folder, constants.W_OK);
    return made;
  } catch (cause) {
    const message = `It cannot be used as a folder to write in (${(cause as NodeJS.ErrnoException).code}). Choose another place.`;
    throw new HeadraceError("invalid", [{ file: folder, message }], { cause });
  }
}

export interface Cache {
  read(key: string, withPolicy: boolean): Outcome | undefined;
  write(key: string, outcome: Outcome): Promise<void>;
}

export function openCache(folder: string): Cache {
  if (makeFolder(folder)) writeFileSync(join(folder, ".gitignore"), "*\n");
  const fileOf = (key: string, extension: string): string => join(folder, `${key}.${extension}`);
  return {
    read(key, withPolicy) {
      try {
        const { check, ...entry } = JSON.parse(readFileSync(fileOf(key, "json"), "utf8"));
        if (check !== digest(key + JSON.stringify(entry))) return undefined;
        if (!withPolicy || entry.outcome.status !== "solved") return entry.outcome;
        const policy = readFileSync(fileOf(key, "headrace"));
        return digest(policy) === entry.policy ? { ...entry.outcome, policy } : undefined;
      } catch {
        return undefined;
      }
    },
    async write(key, { policy, ...outcome }) {
      if (policy) await writeAtomically(fileOf(key, "headrace"), (write) => write(policy));
      const entry = { outcome, policy: policy && digest(policy) };
      const text = JSON.stringify({ check: digest(key + JSON.stringify(entry)), ...entry });
      await writeAtomically(fileOf(key, "json"), (write) => write(text));
    },
  };
}
