import { lstatSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createRegistry } from "@headrace/core";
import { standardPlugins } from "@headrace/preset";
import { simulate } from "@headrace/simulator";
import { decodePolicy, encodePolicy } from "@headrace/study";
import { loadPolicy, savePolicy, writeAtomically } from "@headrace/study/node";
import { afterAll, expect, test } from "vitest";
import { refusal, registry, solveExample } from "../../../test/support";

const folder = mkdtempSync(join(tmpdir(), "headrace-"));
afterAll(() => rmSync(folder, { recursive: true }));

test.each([["grid=2"], ["solver.randomize=true"], ["grid=3"]])(
  "a policy with %s simulates the same after saving",
  async (setting) => {
    const solved = await solveExample("tourist", setting);
    await savePolicy(join(folder, "policy"), solved);
    const loaded = await loadPolicy(join(folder, "policy"), { registry });
    expect(loaded.summary).toEqual(solved.summary);
    expect(await simulate(loaded.policy, { scenarios: 500 })).toEqual(
      await simulate(solved.policy, { scenarios: 500 }),
    );
  },
);

const bytes = encodePolicy(await solveExample("tourist"));
const edited = (from, to) => Buffer.from(Buffer.from(bytes).toString("latin1").replace(from, to), "latin1");

test.each([
  [new Uint8Array(0), /empty/],
  [bytes.subarray(0, 9), /truncated/],
  [bytes.subarray(0, 40), /truncated/],
  [bytes.subarray(0, bytes.length - 1), /truncated/],
  [Buffer.from('{"version": 1}'), /not a Headrace policy/],
  [edited("policy 2", "policy 3"), /version 3.*Upgrade/],
  [edited("policy 2", "policy 0"), /damaged/],
  [edited('"min":50', '"min":52'), /damaged/],
])("a file that is not a whole policy is refused (%#)", async (content, message) => {
  expect((await refusal(() => decodePolicy(content, { registry, file: "p" }))).message).toMatch(message);
});

test("a policy names the plugins that it needs, and holds no path to their code", async () => {
  const solved = await solveExample(
    "tourist",
    "constraints.0={use: dry-spells, min: 30, tolerated: 2, probability: 0.8}",
    "plugins=[./mine.mjs]",
  );
  const content = encodePolicy(solved);
  expect(Buffer.from(content).includes("mine.mjs")).toBe(false);
  const error = await refusal(() => decodePolicy(content, { registry: createRegistry(standardPlugins) }));
  expect(error.message).toMatch(/needs the constraint "dry-spells".*--plugin/);
});

test("a write that fails leaves the old file, and one through a link keeps the link", async () => {
  const place = mkdtempSync(join(folder, "atomic-"));
  const [file, link] = [join(place, "file"), join(place, "link")];
  writeFileSync(file, "old");
  const failing = (write) => {
    write("half");
    throw new Error("stopped");
  };
  await expect(writeAtomically(file, failing)).rejects.toThrow("stopped");
  expect([readFileSync(file, "utf8"), readdirSync(place)]).toEqual(["old", ["file"]]);
  symlinkSync(file, link);
  await writeAtomically(link, (write) => write("new"));
  expect([readFileSync(file, "utf8"), lstatSync(link).isSymbolicLink()]).toEqual(["new", true]);
});
