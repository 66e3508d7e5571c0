import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { workbench } from "./harness";

const { path, succeed, json } = workbench();

// The first month's price empties the lake. It refills in 2002 and 2004, and gets 1 hm3 a month in the other years.
const months = [2001, 2002, 2003, 2004].flatMap((year) =>
  Array.from({ length: 12 }, (_, month) => `${year}-${`${month + 1}`.padStart(2, "0")},${year % 2 ? 1 : 9}`),
);
writeFileSync(path("flows.csv"), ["month,inflow (hm3)", ...months].join("\n"));
writeFileSync(
  path("study.yaml"),
  `version: 1
steps: 3
grid: 1
calendar: {start: 2027-01-01, step: month}
dams: [{name: lake, storage: {min: [0, 8, 8], max: 10, initial: 8}, release: {max: 20}, production: 1}]
inflows: {records: {lake: {file: flows.csv}}}
prices: {values: [10, 1, 1]}
`,
);
const solved = json("solve", "study.yaml", "--out", "policy");

test("solve, simulate and decide tell of a lake under its minimum storage", () => {
  expect(solved.warnings.join()).toMatch(/"lake" ends a step under its `storage\.min`.*on 2027-03-01/);
  expect(json("simulate", "policy").dams[0].underMinimum.steps.map(({ max }) => Math.round(max))).toEqual([0, 7, 6]);
  expect(succeed("simulate", "policy")).toMatch(/under its storage\.min.*\n.*\n *year .* 7\n +1 +2027-03-01 .* 7\n/);
  expect(succeed("decide", "policy", "--step", "1", "--storage", "2", "--inflow", "1", "--price", "1")).toContain(
    "The step ends 5 hm3 under its storage.min",
  );
});

test("the back-test and the report count the years under it", () => {
  const { underMinimum, warnings } = json("backtest", "study.yaml", "--csv", "years.csv");
  expect(underMinimum).toMatchObject([{ dam: "lake", frequency: 0.5, max: 7, years: [2001, 2003] }]);
  expect(warnings.join()).toMatch(/50% of the tested years, first in 2001, by up to 7 hm3/);
  expect(readFileSync(path("years.csv"), "utf8")).toMatch(
    /under_minimum:lake,under_minimum_hm3:lake,energy_mwh,\w+\s+2001,.*,1,7,9,1\s+2002,.*,0,0,27,1\s/,
  );
  expect(succeed("backtest", "study.yaml")).toMatch(/Minimum storage.*\nlake +50% \(2 of 4\).* 7\n/);
  succeed("report", "policy", "--out", "report.html");
  expect(readFileSync(path("report.html"), "utf8")).toMatch(
    /is under its minimum storage in .*first on 2027-03-01, by up to 7 hm³/,
  );
});
