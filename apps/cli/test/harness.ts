import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";

export const bin = fileURLToPath(new URL("../dist/bin.js", import.meta.url));
export const examplePath = (name) => fileURLToPath(new URL(`../../../examples/${name}.yaml`, import.meta.url));

/** Runs the built CLI in a folder that is removed after the file's tests. */
export function workbench() {
  const folder = mkdtempSync(join(tmpdir(), "headrace-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const run = (...args) =>
    spawnSync(process.execPath, [bin, ...args], { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 });
  const succeed = (...args) => {
    const { status, stdout, stderr } = run(...args);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return {
    folder,
    path: (name) => join(folder, name),
    run,
    succeed,
    json: (...args) => JSON.parse(succeed(...args, "--json")),
  };
}
