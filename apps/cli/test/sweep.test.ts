import { appendFileSync, copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { parseVariation } from "../src/sweep/vary";
import { examplePath, workbench } from "./harness";
import { launcher, timeless, until, writeProbe } from "./sweeping";

const { folder, path, run, json } = workbench();
const launch = launcher(folder);
const tourist = examplePath("tourist");
const probe = writeProbe(path("probe.mjs"));
const probed = (tags, cache) => [...probe.sweep(tags), "--cache", cache];

test("values are YAML, with ranges among them", () => {
  const { values } = parseVariation("a.b=0.1:0.3:0.1,-1,x,'1:2:3',[6,7],{use: y, z: 1},null,true");
  expect(values).toEqual([0.1, 0.2, 0.3, -1, "x", "1:2:3", [6, 7], { use: "y", z: 1 }, null, true]);
  for (const bad of [
    "a",
    "a=",
    "=1",
    "a..b=1",
    "a=1:5",
    "a=5:1:1",
    "a=1:5:0",
    "a=[1",
    "a=1,,2",
    "a=.inf",
    "a=*x",
    "a=1]: [2",
  ])
    expect(() => parseVariation(bad), bad).toThrow(`--vary ${bad}`);
});

test("a grid gives the figures of solve, in order, and keeps the policies", () => {
  const grid = ["--vary", "constraints.0.min=40,50", "--vary", "constraints.0.probability=0.9:1:0.1"];
  const { rows } = json(
    "sweep",
    tourist,
    ...grid,
    "--set",
    "dams.0.wearCost=2",
    "--policies",
    "kept",
    "--csv",
    "grid.csv",
  );
  expect(rows.map(({ values, status }) => [...Object.values(values), status])).toEqual([
    [40, 0.9, "solved"],
    [40, 1, "solved"],
    [50, 0.9, "solved"],
    [50, 1, "infeasible"],
  ]);
  const { objective, bound, gap, constraints } = json("solve", tourist, "--set", "dams.0.wearCost=2");
  const { probability } = constraints[0];
  expect(rows[2]).toMatchObject({ objective, bound, gap, objectiveKind: "exact", constraints: [{ probability }] });
  const table = parse(readFileSync(path("grid.csv")), { columns: true });
  expect(Number(table[2]["probability:tourist"])).toBeCloseTo(probability, 10);
  expect(table[3].message).toContain("at most 99.94%");
  const { gain } = json("simulate", rows[2].policy, "--scenarios", "2000");
  expect(Math.abs(gain.mean - objective)).toBeLessThan(4 * gain.standardError);
});

test("a folder's bad study stops no other, a changed record is solved again, and names stay text", () => {
  mkdirSync(path("many"));
  const record = readFileSync(examplePath("daily-record").replace("yaml", "csv"), "utf8");
  writeFileSync(path("many/flows.csv"), record);
  const river = {
    version: 1,
    steps: 2,
    calendar: { start: "2027-01-01", step: "month" },
    dams: [{ name: "lake", storage: { max: 20, initial: 10 }, release: { max: 10 }, production: 1 }],
    inflows: { records: { lake: { file: "flows.csv" } } },
    prices: { values: [1, 2] },
    grid: 2,
  };
  writeFileSync(path("many/10.json"), JSON.stringify(river));
  copyFileSync(tourist, path("many/9.yaml"));
  writeFileSync(path("many/=1+1.yml"), "dams: [");
  const first = run("sweep", "many", "--csv", "many.csv");
  expect(first.status).toBe(2);
  expect(first.stdout).toContain("3 studies: 2 solved, 1 invalid. 0 reused");
  expect(parse(readFileSync(path("many.csv")), { columns: true }).map(({ study, status }) => [study, status])).toEqual([
    ["'=1+1.yml", "invalid"],
    ["9.yaml", "solved"],
    ["10.json", "solved"],
  ]);
  writeFileSync(path("many/flows.csv"), record.replace(/(-01-15,)[\d.]+/, "$199"));
  expect(JSON.parse(run("sweep", "many", "--json").stdout).rows.map(({ reused }) => reused)).toEqual([
    false,
    true,
    false,
  ]);
  expect(run("sweep", "many", "--csv", "many/flows.csv").stderr).toContain("already uses that file");
});

test("a study that ends its thread fails alone", () => {
  const { status, stdout } = run(...probed("exit,a,throw,b", "deaths"), "--threads", "1", "--json");
  const { rows } = JSON.parse(stdout);
  expect(status).toBe(2);
  expect(rows.map((row) => row.status)).toEqual(["failed", "solved", "failed", "solved"]);
  expect(rows[0].message).toContain("exit code 7");
  expect(rows[2].message).toContain("stray");
});

test("a stopped or killed sweep resumes, and redoes a damaged entry or a changed plugin", async () => {
  const args = [...probed("a,b,c,d", "resume"), "--threads", "1"];
  probe.forget();
  const stopAt = async (HOLD, signal) => {
    const sweep = launch([...args, ...(signal === "SIGINT" ? ["--csv", "stopped.csv"] : [])], { env: { HOLD } });
    await until(() => probe.solved().includes(HOLD));
    return sweep.stop(signal);
  };
  expect(await stopAt("b", "SIGINT")).toMatchObject({ status: 130, stderr: expect.stringContaining("resume") });
  expect(existsSync(path("stopped.csv"))).toBe(false);
  await stopAt("d", "SIGKILL");
  const resumed = json(...args);
  expect(resumed.counts).toMatchObject({ solved: 4, reused: 3 });
  expect(probe.solved().join("")).toBe("abbcdd");

  const [cut, altered] = readdirSync(path("resume")).flatMap((name) =>
    name.endsWith(".json") ? path(`resume/${name}`) : [],
  );
  writeFileSync(cut, readFileSync(cut).subarray(0, 100));
  writeFileSync(altered, readFileSync(altered, "utf8").replace('"objective":2', '"objective":3'));
  const mended = json(...args);
  expect(mended.counts.reused).toBe(2);
  expect(timeless(mended)).toEqual(timeless(resumed));
  appendFileSync(path("probe.mjs"), "\n// Changed.");
  expect(json(...args).counts.reused).toBe(0);
});

test.each([
  [3, "in any study", tourist, "--vary", "constraints.0.probability=1"],
  [2, "no such file", "absent"],
  [2, "cannot be used as a folder", tourist, "--cache", "probe.mjs"],
])("exit code %i: %s", (code, message, ...args) => {
  expect(run("sweep", ...args)).toMatchObject({ status: code, stderr: expect.stringContaining(message) });
});
