import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { workbench } from "./harness";

const { path, run, succeed, json } = workbench();

const STUDY = `version: 2
steps: 3
dams:
  - { name: upper, storage: { max: 6, initial: 4 }, release: { max: 3 }, gates: 5, production: 9, downstream: lower, delay: 1.5 }
  - { name: lower, storage: { max: 20, initial: 6 }, release: { max: 2 }, production: 2, finalValue: { use: linear, value: 40 } }
links:
  - { name: "<i>canal", from: upper, to: lower, max: 1, production: 4, value: 3, delay: 1 }
inflows: { values: { upper: [[2, 9], [2, 9], [2, 9]], lower: 0 } }
prices: { values: 1, blocks: [{ share: 0.25, factor: 1 }, { share: 0.75, factor: 1 }] }
market: { use: thermal, demand: 60, plants: [{ max: 30, cost: 18 }], deficitCost: 90 }
`;

test("a network's trajectories add up, and serve as the history of a decision", () => {
  writeFileSync(path("study.yaml"), STUDY);
  const header = succeed("solve", "study.yaml", "--out", "policy", "--report", "report.html");
  expect(header).toMatch(
    /Links: <i>canal \(from upper to lower\)\nDelays: upper \(1.5 steps\).*\n.*2 price blocks.*\n.*"thermal"/,
  );
  const page = readFileSync(path("report.html"), "utf8");
  expect(page).toMatch(/&lt;i&gt;canal to lower: [\d.]+ hm³, [\d.]+ MWh, in 1 step/);
  expect(page).toContain('id="chart-limits"');
  expect(page).not.toContain("<i>");

  const { gain, limits } = json("simulate", "policy", "--scenarios", "1", "--limits", "--trajectories", "year.csv");
  expect(limits.limits.map(({ kind }) => kind)).toEqual([
    "turbines",
    "storage",
    "gates",
    "turbines",
    "storage",
    "link",
  ]);
  const [heads, ...lines] = readFileSync(path("year.csv"), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const rows = lines.map((cells) => Object.fromEntries(heads.map((head, column) => [head, cells[column]])));
  expect(rows.reduce((sum, row) => sum + Number(row.gain) + Number(row.final_value), 0)).toBeCloseTo(gain.mean, 4);

  const [upper, lower, canal] = rows.filter(({ step }) => step === "2");
  const question = [
    "decide",
    "policy",
    "--step",
    "2",
    "--storage",
    `${upper.storage_hm3},${lower.storage_hm3}`,
    "--inflow",
    `${upper.inflow_hm3},0`,
  ];
  const { dams, links, underWay } = json(...question, "--history", "year.csv");
  expect(underWay[0]).toEqual({ dam: "lower", step: 2, volume: expect.closeTo(Number(lower.arrivals_hm3), 6) });
  expect(links[0].flow).toBeCloseTo(Number(canal.flow_hm3), 6);
  expect(dams[0].blocks).toHaveLength(2);
  expect(run(...question)).toMatchObject({ status: 2, stderr: expect.stringMatching(/under way.*--history/) });
  expect(run("link-prices", "policy")).toMatchObject({ status: 2, stderr: expect.stringContaining("`delay`") });
});
