import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { beforeAll, expect, test, vi } from "vitest";
import { bin, examplePath, workbench } from "./harness";

const { folder, path, run, succeed, json } = workbench();
const tourist = examplePath("tourist");
beforeAll(() => succeed("solve", tourist, "--out", "tourist.headrace"));

test("solve prints a summary that says what each figure is", () => {
  const text = succeed("solve", tourist, "--history");
  expect(text).toMatch(
    /SIMD kernel[\s\S]*250,112 +exact value[\s\S]*Upper bound +250,136 +no policy on the grid[\s\S]*tourist +90% +90.02% \(exact\) +19,576/,
  );
  expect(text).toMatch(/Sweep +Best bound/);
  expect(succeed("solve", tourist, "--set", "grid=3")).toMatch(/of the discretised problem/);
});

test("the starter study validates, solves and simulates, and is never overwritten", () => {
  succeed("init");
  expect(succeed("validate", "study.yaml")).toMatch(/is valid/);
  const { objective } = json("solve", "study.yaml", "--out", "starter.headrace");
  const { gain } = json("simulate", "starter.headrace");
  expect(Math.abs(gain.mean - objective)).toBeLessThan(4 * gain.standardError);
  expect(succeed("simulate", "starter.headrace", "--scenarios", "1")).not.toMatch(/NaN|undefined/);
  expect(run("init").stderr).toMatch(/already exists/);
});

test.each([
  [2, /no such file/, "solve", "absent.yaml"],
  [2, /it is a folder/, "solve", "."],
  [2, /Did you mean "wearCost"/, "validate", tourist, "--set", "dams.0.wearcost=1"],
  [2, /too large/, "validate", tourist, "--set", "grid=1e-7"],
  [2, /cannot be written/, "solve", tourist, "--out", "absent/policy"],
  [2, /already uses that file/, "water-values", "tourist.headrace", "--out", "./tourist.headrace"],
  [2, /not a Headrace policy/, "simulate", tourist],
  [2, /whole number/, "simulate", "tourist.headrace", "--scenarios", "0"],
  [2, /--storage/, "decide", "tourist.headrace", "--step", "1"],
  [2, /unknown command/, "slove"],
  [2, /plugin "nowhere" was not found/, "plugins", "--plugin", "nowhere"],
  [3, /99.94%/, "solve", tourist, "--set", "constraints.0.probability=1"],
])("exit %i with %s", (code, message, ...args) => {
  const { status, stdout, stderr } = run(...args);
  expect({ status, stdout, stderr }).toEqual({ status: code, stdout: "", stderr: expect.stringMatching(message) });
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("trajectories balance, and a year of them serves decide as its history", () => {
  const { gain } = json("simulate", "tourist.headrace", "--scenarios", "1", "--trajectories", "year.csv");
  const rows = parse(readFileSync(path("year.csv")), { columns: true, cast: true });
  expect(rows.reduce((sum, row) => sum + row.gain + row.final_value, 0)).toBe(gain.mean);
  for (const row of rows)
    expect(row.storage_hm3 + row.inflow_hm3 - row.release_hm3 - row.spill_hm3).toBe(row.next_storage_hm3);
  const { storage_hm3, inflow_hm3, price_per_mwh, release_hm3 } = rows[6];
  const situation = ["--step=6", `--storage=${storage_hm3}`, `--inflow=${inflow_hm3}`, `--price=${price_per_mwh}`];
  expect(json("decide", "tourist.headrace", ...situation, "--history", "year.csv").dams[0].release).toBe(release_hm3);
});

test("decide says why, and takes a negative price", () => {
  const ask = (price) =>
    succeed("decide", "tourist.headrace", "--step", "5", "--storage", "56", "--inflow", "4", "--price", price);
  expect(ask("60")).toMatch(/release 10 hm3[\s\S]*2 hm3 more would .* miss the level of tourist/);
  expect(ask("-5")).toMatch(/release 0 hm3/);
});

test("water values state their unit, and a name that looks like a formula stays text", () => {
  writeFileSync(
    path("odd.yaml"),
    readFileSync(tourist, "utf8").replace("name: lake", `name: '=1+1,"x"'`).replace("  lake:", `  '=1+1,"x"':`),
  );
  succeed("solve", "odd.yaml", "--out", "odd.headrace");
  const rows = parse(succeed("water-values", "odd.headrace"));
  expect(rows).toHaveLength(1 + 11 * 41);
  expect([rows[0], rows[1][0]]).toEqual([["dam", "step", "storage_hm3", "water_value_currency_per_hm3"], `'=1+1,"x"`]);
});

test("a study loads its plugin, and its policy runs it only with --plugin", () => {
  writeFileSync(
    path("calm.mjs"),
    `export default { kind: "constraint", apiVersion: 1, name: "calm", description: "Nothing spills.",
      create: () => ({ initial: true, next: (held, { spill }) => held && spill === 0, holds: (held) => held }) };`,
  );
  writeFileSync(path("calm.yaml"), `${readFileSync(tourist, "utf8")}plugins: [./calm.mjs]\n`);
  succeed("solve", "calm.yaml", "--set", "constraints.1={use: calm, probability: 0.99}", "--out", "calm.headrace");
  expect(run("simulate", "calm.headrace")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/"calm".*--plugin/),
  });
  expect(json("simulate", "calm.headrace", "--plugin", "calm.mjs").constraints[1].probability).toBeGreaterThan(0.985);
  expect(succeed("plugins", "calm.yaml")).toMatch(/constraint calm: Nothing spills/);
  expect(succeed("schema", "--plugin", "./calm.mjs")).toMatch(/"const": "calm"/);
});

test.each([
  ["exact", "{method: uzawa, step: 1, iterations: 10000}"],
  ["sddp", "{use: sddp, gap: 0, iterations: 100000}"],
])("Ctrl-C stops a long solve by %s, and leaves the old policy and no draft", async (_, solver) => {
  writeFileSync(path("kept.headrace"), "old");
  const long = ["--set", "grid=0.02", "--set", `solver=${solver}`];
  const child = spawn(process.execPath, [bin, "solve", tourist, ...long, "--out", "kept.headrace"], { cwd: folder });
  const drafts = () => readdirSync(folder).filter((name) => name.endsWith(".tmp"));
  await vi.waitUntil(() => drafts().length > 0, { timeout: 60_000 });
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([130, null]);
  expect([readFileSync(path("kept.headrace"), "utf8"), drafts()]).toEqual(["old", []]);
});
