import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { examplePath, workbench } from "./harness";

const { path, run, succeed, json } = workbench();
const tourist = examplePath("tourist");
const rowsOf = (file) => parse(readFileSync(path(file)), { columns: true, cast: true });

test.each([
  ["staged", "criterion.use=staged-gain"],
  ["conditional", "criterion.use=conditional-gain"],
  ["milestones", "solver.use=milestones"],
  ["viability", "solver={use: viability, gain: 150000, tolerance: 0.02}"],
])("a %s policy saves, simulates, gives water values and decides", (name, setting) => {
  expect(succeed("solve", tourist, "--set", setting, "--out", name)).not.toMatch(/NaN|undefined/);
  expect(succeed("simulate", name, "--scenarios=1", "--trajectories=year.csv")).not.toMatch(/NaN|undefined/);
  expect(succeed("water-values", name)).not.toMatch(/NaN|Infinity/);
  const { storage_hm3, inflow_hm3, price_per_mwh, release_hm3 } = rowsOf("year.csv")[2];
  const situation = ["--step=2", `--storage=${storage_hm3}`, `--inflow=${inflow_hm3}`, `--price=${price_per_mwh}`];
  expect(json("decide", name, ...situation, "--history=year.csv").dams[0].release).toBe(release_hm3);
});

test("compare finds the exact difference within a smaller, paired error", () => {
  const best = json("solve", tourist, "--out", "best");
  const rules = json(
    "solve",
    tourist,
    "--set",
    "solver.use=milestones",
    "--out",
    "rules",
    "--rule-curves",
    "curves.csv",
  );
  expect(rowsOf("curves.csv")[5]).toEqual({ dam: "lake", instant: 6, min_hm3: 50, max_hm3: 80 });
  const [, { gain, constraints }, same] = json("compare", "best", "rules", "best").policies;
  expect(Math.abs(gain.difference.mean - (rules.objective - best.objective))).toBeLessThan(
    4 * gain.difference.standardError,
  );
  expect(gain.difference.standardError).toBeLessThan(gain.standardError / 2);
  expect(constraints[0].difference.mean).toBeCloseTo(
    rules.constraints[0].probability - best.constraints[0].probability,
    1.7,
  );
  expect(same.gain).toMatchObject({
    mean: json("simulate", "best").gain.mean,
    difference: { mean: 0, standardError: 0 },
  });
  succeed("solve", examplePath("hydro-thermal"), "--out", "other");
  expect(run("compare", "best", "other")).toMatchObject({ status: 2, stderr: expect.stringMatching(/3 steps/) });
});

test("frontier gives the price of reliability as a table, CSV and JSON", () => {
  const args = ["frontier", tourist, "--probabilities", "0.9,0.99,1"];
  expect(succeed(...args, "--csv", "curve.csv")).toMatch(/90% .* 250,136[\s\S]*100% +out of reach/);
  expect(rowsOf("curve.csv").map(({ bound }) => bound)).toEqual([
    expect.closeTo(250_136.18, 1),
    expect.closeTo(237_972.82, 1),
    "",
  ]);
  expect(json(...args).points[2]).toEqual({ required: 1 });
  expect(run("frontier", examplePath("three-levels")).stderr).toMatch(/--constraint/);
});

test("frontier gives the viability map, and kernel the viable states", () => {
  const [, point] = json("frontier", tourist, "--levels=50", "--gains=100000,250136", "--csv=map.csv").points;
  expect([point.probability <= 0.454795, point.bound >= 0.454795]).toEqual([true, true]);
  expect(rowsOf("map.csv")[0]).toMatchObject({ level_hm3: 50, gain: 100_000, probability: expect.closeTo(0.9797, 2) });
  succeed("kernel", tourist, "--gain=144484", "--probability=0.9", "--csv=kernel.csv");
  const { gain_so_far } = rowsOf("kernel.csv").find(({ step, storage_hm3 }) => step === 0 && storage_hm3 === 40);
  expect([gain_so_far >= 0, gain_so_far < 1000]).toEqual([true, true]);
});
