import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { describeSweep, sweepCells } from "../src/sweep/table";
import { examplePath, workbench } from "./harness";

const { succeed, json } = workbench();
const tourist = examplePath("tourist");

test("a sweep's rows say which policies each bound holds for", () => {
  const sweep = ["sweep", tourist, "--vary", "grid=2,3"];
  expect(json(...sweep).rows.map(({ boundFor }) => boundFor)).toEqual(["grid", "none"]);
  expect(succeed(...sweep)).toMatch(/250,136 +grid .*\n.* unknown [\s\S]*Bound for "grid": no policy on the grid/);
});

test("a sweep's table tells a proved bound from one that is not, and from none", () => {
  const solved = { file: "a", values: {}, status: "solved", objective: 5, objectiveKind: "exact", interpolated: true };
  const rows = [
    { ...solved, bound: 6, gap: 1 / 6, boundFor: "true-volumes" },
    { ...solved, bound: 6, gap: 1 / 6, boundFor: "grid" },
    { ...solved, bound: 6, boundFor: "none" },
    { ...solved, boundFor: "none" },
  ];
  const layout = { folder: false, paths: [] };
  const [heads, ...cells] = sweepCells(rows, layout);
  expect(cells.map((row) => ["bound_kind", "bound_for"].map((head) => row[heads.indexOf(head)]))).toEqual([
    ["upper bound", "true-volumes"],
    ["discretised", "grid"],
    ["not proved", "none"],
    [undefined, "none"],
  ]);
  expect(describeSweep(rows, layout)).toMatch(
    /all policies +16.667%.*\n.*discretised +16.667%.*\n.*not proved +- .*\n.*unknown +- /,
  );
  const headOf = (...which) =>
    describeSweep(
      which.map((index) => rows[index]),
      layout,
    ).match(/Kind +(.*?) +Bound for/)[1];
  expect([headOf(0, 1, 3), headOf(0, 2), headOf(2, 3)]).toEqual(["Upper bound", "Bound", "Unproved bound"]);
});

test("a sweep's rows say when they cover the rest of a year, or take later years from the grid", () => {
  const today = ["sweep", tourist, "--set=version=2", "--set=today={step: 3, storage: {lake: 60}}", "--vary=grid=2"];
  expect(json(...today).rows[0].firstStep).toBe(3);
  expect(succeed(...today)).toContain("Row 1: gains and probabilities are for the rest of the year, from step 3.");
  const [heads, cells] = sweepCells(json(...today).rows, { folder: false, paths: [] });
  expect(cells[heads.indexOf("first_step")]).toBe(3);

  const changes = ["constraints=[]", "dams.0.finalValue=null", "discount=0.9", "horizon=endless"];
  const endless = ["sweep", tourist, ...changes.map((change) => `--set=${change}`), "--vary=grid=2,3"];
  expect(json(...endless).rows.map((row) => row.laterYearsOnGrid)).toEqual([undefined, true]);
  expect(succeed(...endless)).toContain("Row 2: the horizon is endless, and later years are those of the discretised");
});

test("solve prints the solver's advice", () => {
  const lake = new URL("../../../test/fixtures/v1/lake.yaml", import.meta.url);
  expect(succeed("solve", fileURLToPath(lake))).toContain(
    "A lottery (--set solver.randomize=true) would narrow the gap.",
  );
});
