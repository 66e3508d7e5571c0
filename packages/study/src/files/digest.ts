import { createHash } from "node:crypto";
import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.{1,2}\/[^"'\n]+)["']/g;

/** TypeScript names a file by what it compiles to, or with no ending. */
const spellings = (path: string): string[] => [
  path,
  path.replace(/js$/, "ts"),
  ...[".js", ".ts", "/index.js", "/index.ts"].map((ending) => path + ending),
];

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** SHA-256 of a module's text, and of the files that it imports by a relative path. Folders and line endings play no part. */
export function digestOf(module: string): string {
  const [hash, files] = [createHash("sha256"), new Set([module])];
  for (const file of files) {
    const text = readFileSync(file, "utf8").replaceAll("\r\n", "\n");
    hash.update(text);
    for (const [, specifier] of text.matchAll(RELATIVE_IMPORT)) {
      const found = spellings(resolve(dirname(file), specifier)).find(isFile);
      if (found) files.add(realpathSync(found));
    }
  }
  return hash.digest("hex");
}
