import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { examplePath, workbench } from "./harness";

const { path, run, succeed, json } = workbench();
const confluence = examplePath("confluence");

test.each([
  ["exact", "solver.use=exact"],
  ["dadp", "solver={use: dadp, information: storage}"],
  ["sddp", "solver={use: sddp, gap: 0.01}"],
])("a valley's %s policy saves, simulates, and gives each dam's water values and release", (name, setting) => {
  const { objective } = json("solve", confluence, "--set", setting, "--out", name);
  const { gain } = json("simulate", name);
  expect(Math.abs(gain.mean - objective)).toBeLessThan(4 * gain.standardError);
  const values = parse(succeed("water-values", name), { columns: true });
  expect(new Set(values.map(({ dam }) => dam))).toEqual(new Set(["left", "right", "junction"]));

  succeed("simulate", name, "--scenarios=1", "--trajectories=year.csv");
  const rows = parse(readFileSync(path("year.csv")), { columns: true, cast: true }).filter(({ step }) => step === 2);
  const column = (key) => rows.map((row) => row[key]);
  const ask = [
    "decide",
    name,
    "--step=2",
    `--storage=${column("storage_hm3")}`,
    `--inflow=${column("inflow_hm3")}`,
    "--price=3",
    "--history=year.csv",
  ];
  expect(json(...ask).dams.map(({ release }) => release)).toEqual(column("release_hm3"));
  expect(succeed(...ask)).toMatch(/left: release[\s\S]*junction: release/);
  expect(run("decide", name, "--step=0", "--storage=1", "--inflow=1", "--price=3").stderr).toMatch(
    /one number for each dam: left, right, junction/,
  );
});

test("valley policies compare, and give link prices", () => {
  expect(json("compare", "exact", "dadp").policies[1].gain.difference.mean).toBeLessThanOrEqual(0);
  expect(succeed("link-prices", "exact", "--scenarios=50", "--csv=links.csv")).toMatch(
    /left -> junction[\s\S]*R² junction/,
  );
  expect(parse(readFileSync(path("links.csv")))).toHaveLength(1 + 50 * 4 * 2);
});

test("dadp shows its residuals, starts from an earlier policy, and leaves a long valley to sddp", () => {
  expect(succeed("solve", confluence, "--set=solver.use=dadp", "--start=dadp", "--history")).toMatch(
    /Best bound +Residual, hm3/,
  );
  expect(run("solve", confluence, "--set=solver.use=dadp", "--start=exact")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/made by the "exact" solver/),
  });
  expect(json("validate", examplePath("chain-30"))).toMatchObject({ solver: "sddp", chosen: ["solver"] });
});

test("an sddp policy compares, reports and gives link prices, and its study makes a frontier and a sweep", () => {
  const sddp = ["--set=solver.use=sddp", "--set=solver.gap=0.01"];
  const { bound } = json("solve", confluence, ...sddp);
  expect(json("compare", "sddp", "exact").policies).toHaveLength(2);
  expect(succeed("link-prices", "sddp", "--scenarios=20")).toMatch(/left -> junction/);
  succeed("report", "sddp", "--scenarios=50", "--out=sddp.html");
  expect(readFileSync(path("sddp.html"), "utf8")).toContain("true volumes");
  const level = "--set=constraints=[{use: tourist, dam: left, min: 3, at: [2], probability: 0.5}]";
  const { points } = json("frontier", confluence, ...sddp, level, "--probabilities=0.1,0.5");
  expect(points[1].summary.constraints[0].probability).toBeGreaterThanOrEqual(0.5);
  const { rows } = json("sweep", confluence, ...sddp, "--vary=solver.seed=1,2");
  expect(rows[0].bound).toBe(bound);
});
