import { simulate } from "@headrace/simulator";
import { smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { expect, test } from "vitest";
import { anyConstraint, expectHonest, holdsFor, solveExample, solveIfFeasible, studyOf } from "../../../test/support";

test("on any grid, releases are possible and the figures are those of true volumes", () =>
  holdsFor(
    75,
    fc.tuple(smallStudies({ constraint: anyConstraint() }), fc.constantFrom(0.3, 0.7, 1.5)),
    async ([definition, grid]) => {
      const solved = await solveIfFeasible(studyOf(definition, { grid }));
      if (solved) expectHonest(solved);
    },
  ));

test("decimal volumes on a decimal grid are exact", async () => {
  const scaled = (unit) => ({
    version: 1,
    steps: 3,
    grid: unit,
    dams: [
      {
        name: "lake",
        storage: { min: unit, max: 7 * unit, initial: 3 * unit },
        release: { max: 3 * unit },
        production: 1 / unit,
      },
    ],
    inflows: { values: { lake: [[0, unit], [2 * unit, 3 * unit], 0] } },
    prices: { values: [[1, 9], [2, 7], 3] },
    constraints: [{ use: "tourist", min: Number((6 * unit).toFixed(9)), at: [2], probability: 0.75 }],
  });
  const [whole, tenths] = await Promise.all([1, 0.1].map((unit) => solveIfFeasible(studyOf(scaled(unit)))));
  expect(tenths.summary.interpolated).toBe(false);
  expect(tenths.summary.bound).toBeCloseTo(whole.summary.bound, 9);
  expectHonest(tenths);
});

test.each([
  ["grid=3"],
  ["grid=0.7"],
  ["dams.0.storage.initial=40.7", "dams.0.release.max=39.1", "dams.0.storage.max=80.9"],
])("the tourist lake keeps its promise and its water with %s", async (...set) => {
  const { summary, policy } = await solveExample("tourist", ...set);
  expect(summary.interpolated).toBe(true);
  expect(summary.objective / 250_136).toBeCloseTo(1, 1.5);
  let imbalance = 0;
  const onYear = ({ steps }) => {
    for (const { before, inflow, release, spill, storage } of steps.map(({ dams }) => dams[0])) {
      imbalance = Math.max(imbalance, Math.abs(before + inflow - release - spill - storage));
    }
  };
  const { constraints, gain } = await simulate(policy, { scenarios: 30_000, onYear });
  expect(imbalance).toBeLessThan(1e-9);
  expect(constraints[0].probability).toBeGreaterThan(0.9 - 3 * constraints[0].standardError);
  expect(Math.abs(gain.mean - summary.objective)).toBeLessThan(
    4 * Math.hypot(gain.standardError, summary.standardError),
  );
});

const lake = (changes) => ({
  version: 1,
  steps: 3,
  dams: [{ name: "lake", storage: { max: 100, initial: 50 }, release: { max: 30 }, production: 1, ...changes }],
  inflows: { values: { lake: [1.2341, 2.2222, 1.1111] } },
  prices: { values: 10 },
});

test("a level that true volumes reach is met, though the grid blurs it", async () => {
  const solved = await solveIfFeasible(
    studyOf(lake(), { grid: 0.5, constraints: [{ use: "tourist", min: 54.5, at: [3], probability: 1 }] }),
  );
  expectHonest(solved);
  expect(solved.summary.constraints[0].probability).toBe(1);
});

test("a default grid follows the turbines as well as the lake", () => {
  const gridOf = (changes) => studyOf(lake(changes)).problem.grid;
  expect(gridOf({ storage: { max: 5000, initial: 2500 }, release: { max: 11.3 } })).toBe(2);
  expect(gridOf({ storage: { max: 1.3, initial: 1 }, release: { max: 400 } })).toBeGreaterThanOrEqual(0.01);
});
