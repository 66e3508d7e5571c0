// Cases at the edge of what a lake can do, each with the value that can be worked out by hand.
import { decide, simulate, waterValues } from "@headrace/simulator";
import { solveStudy } from "@headrace/study";
import { bruteForce } from "@headrace/testkit";
import { describe, expect, test } from "vitest";
import { example, refusal, studyOf } from "./support";

const dam = (name, initial, more = {}) => ({
  name,
  storage: { max: 10, initial },
  release: { max: 5 },
  production: 1,
  ...more,
});
const lake = (initial, inflows, changes = {}, more = {}) => ({
  version: 1,
  steps: 3,
  grid: 1,
  dams: [dam("lake", initial, more)],
  inflows: { values: { lake: inflows } },
  prices: { values: [10, 20, 30] },
  ...changes,
});
const solve = (definition, changes) => solveStudy(studyOf(definition, changes));
const valueAt = async ({ policy }, step, storage) =>
  (await waterValues(policy)).find((row) => row.dam === "lake" && row.step === step && row.storage === storage).value;
const total = ({ gains }) => gains.reduce((a, b) => a + b);

describe("a level that can only just be met", () => {
  const full = { constraints: [{ use: "tourist", dam: "lake", min: 10, at: [3], probability: 1 }] };
  const valley = {
    dams: [dam("lake", 4, { downstream: "weir" }), dam("weir", 0, { production: 0 })],
    inflows: { values: { lake: 2, weir: 0 } },
  };

  test.each([
    ["exact", {}],
    ["a lottery", { solver: { randomize: true } }],
    ["Uzawa", { solver: { method: "uzawa", iterations: 3 } }],
    ["compliant-gain", { criterion: { use: "compliant-gain" } }],
    ["conditional-gain", { criterion: { use: "conditional-gain" } }],
    ["off the grid", { grid: 0.3 }],
    ["milestones", { solver: { use: "milestones" } }],
    ["viability", { solver: { use: "viability", gain: 0 } }],
    ["a valley", { ...valley, solver: { use: "exact" } }],
    ["dadp", { ...valley, solver: { use: "dadp" } }],
  ])("leaves the most profitable of the safe releases: %s", async (name, changes) => {
    const solved = await solve(lake(4, 2, full), changes);
    const count = solved.policy.problem.dams.length;
    const of = (volume) => [volume, 0].slice(0, count);
    const past = [4, 6].map((storage, step) => ({
      storage: of(storage),
      inflow: of(2),
      release: of(0),
      price: 10 * (step + 1),
    }));
    const { dams } = decide(solved.policy, { step: 2, storage: of(8), inflow: of(5), price: 30 }, { past, member: 0 });
    expect(dams[0].release).toBeCloseTo(3, 6);
    expect(solved.summary.constraints[0].probability).toBe(1);
    if (!["viability", "off the grid"].includes(name)) expect(await valueAt(solved, 2, 8)).toBeCloseTo(30, 2);
  });

  test.each([[false], [true]])(
    "earns the most that brute force does at the highest probability (lottery: %s)",
    async (randomize) => {
      const constraints = [{ use: "tourist", min: 9, at: [2], probability: 0.75 }];
      const { summary, study } = await solve(
        lake(
          4,
          [
            [1, 4],
            [1, 4],
            [0, 2],
          ],
          { constraints, solver: { randomize } },
        ),
      );
      const best = bruteForce(study.problem, (year) => total(year) + 1e6 * Number(year.held[0])) - 0.75e6;
      expect(summary.objective).toBeCloseTo(best, 5);
    },
  );
});

describe("water values are the slopes of the re-solved study", () => {
  const inflows = [
    [0, 2, 4],
    [0, 1, 5],
    [0, 2],
  ];
  const finalValue = { use: "linear", value: 24 };
  const level = (probability) => [{ use: "tourist", min: 7, at: [2], probability }];
  const optimum = async (initial, changes) =>
    (await solve(lake(initial, inflows, changes, { finalValue }))).summary.bound;

  test.each([
    ["expected", { constraints: level(0) }],
    ["compliant-gain", { constraints: level(0), criterion: { use: "compliant-gain" } }],
    ["staged-gain", { constraints: level(0), criterion: { use: "staged-gain" } }],
    ["forfeit", { constraints: level(0), criterion: { use: "forfeit", earlier: 0.6, later: 0.25 } }],
    ["a risk measure", { risk: { use: "cvar", weight: 0.5, worst: 0.3 } }],
    ["a discount", { discount: 0.9 }],
  ])("under %s", async (_, given) => {
    const changes = { ...given, solver: { randomize: true, gainPoints: 2000 } };
    for (const initial of [2, 3, 4, 5]) {
      const solved = await solve(lake(initial, inflows, changes, { finalValue }));
      const [value, slope] = [
        await valueAt(solved, 0, initial),
        (await optimum(initial + 1, changes)) - solved.summary.bound,
      ];
      expect(value).toBeCloseTo(slope, 1);
    }
  });

  // A multiplier moves with the storage too, so the slope is right to the first order.
  test.each([
    ["expected", 0.9],
    ["compliant-gain", 0.99],
    ["staged-gain", 0.99],
    ["conditional-gain", 0.9],
    ["conditional-gain", 0.6],
  ])("on the tourist lake under %s, with the level binding at %f", async (criterion, probability) => {
    const from = (initial) =>
      solveStudy(
        example(
          "tourist",
          `criterion.use=${criterion}`,
          `constraints.0.probability=${probability}`,
          "solver={randomize: true, gainPoints: 60}",
          `dams.0.storage.initial=${initial}`,
        ),
      );
    const [solved, fuller] = [await from(40), await from(42)];
    expect(
      Math.abs((await valueAt(solved, 0, 40)) / ((fuller.summary.bound - solved.summary.bound) / 2) - 1),
    ).toBeLessThan(0.01);
  });

  test("under conditional-gain, before the verdict and after it", async () => {
    const changes = {
      steps: 2,
      prices: { values: 10 },
      constraints: [{ use: "tourist", min: 7, at: [1], probability: 0.5 }],
      criterion: { use: "conditional-gain" },
    };
    const solved = await solve(lake(4, [[0, 4], 0], changes, { finalValue: { use: "linear", value: 100 } }));
    expect(await valueAt(solved, 0, 4)).toBeCloseTo(100, 3);
    expect(await valueAt(solved, 1, 8)).toBeCloseTo(100, 3);
  });
});

describe("rule curves", () => {
  const milestones = (constraint, initial, more) =>
    solve(
      lake(
        initial,
        2,
        {
          steps: 4,
          prices: { values: 1 },
          constraints: [{ ...constraint, probability: 0.9 }],
          solver: { use: "milestones" },
        },
        more,
      ),
    );

  test("refill a lake that starts under them", async () => {
    const { summary } = await milestones({ use: "tourist", min: 6, during: { from: 0, to: 4 } }, 1);
    expect(summary.objective).toBe(3);
    expect(summary.ruleCurves.map(({ min }) => min)).toEqual([6, 6, 6, 6]);
  });

  test("draw down a lake that starts over them", async () => {
    const { policy } = await milestones({ use: "maintenance", max: 4, at: [0, 2] }, 9, {
      finalValue: { use: "linear", value: 9 },
    });
    expect((await simulate(policy, { scenarios: 1 })).dams[0].storage[2].mean).toBe(4);
  });

  test("keep the lake full where the level is above a seasonal capacity", async () => {
    const { policy } = await milestones({ use: "tourist", min: 8, at: [2, 4] }, 8, {
      storage: { max: [10, 6, 10, 10], initial: 8 },
    });
    const { storage } = (await simulate(policy, { scenarios: 1 })).dams[0];
    expect([storage[2].mean, storage[4].mean]).toEqual([6, 8]);
  });
});

describe("evaporation takes the inflow of a lake at its minimum", () => {
  const empty = { storage: { min: 2, max: 10, initial: 2 }, evaporation: 2 };
  // An inflow of 3 leaves 1 hm3 a step, best sold in the last. In hand before that inflow are 2, which evaporate.
  const solvers = [{ use: "exact" }, { use: "dadp" }, { use: "milestones" }];

  test.each(
    solvers.flatMap((solver) => [
      [solver, "after-inflow", 90],
      [solver, "before-inflow", 0],
    ]),
  )("%j, %s", async (solver, timing, wet) => {
    for (const [inflow, gain] of [
      [1, 0],
      [3, wet],
    ]) {
      const { summary } = await solve(lake(2, inflow, { solver, decide: timing }, empty));
      expect(summary.objective).toBeCloseTo(gain, 9);
      if (solver.use !== "milestones") expect(summary.bound).toBeCloseTo(summary.objective, 6);
    }
  });
});

describe("a constraint that is out of reach", () => {
  const basin = {
    ...lake(0, 0),
    steps: 4,
    prices: { values: 1 },
    calendar: { start: "2027-05-01", step: "month" },
    dams: [dam("upper", 0, { downstream: "basin" }), dam("basin", 1)],
    inflows: { values: { upper: 0, basin: [2, 2, -3, 2] } },
    constraints: [{ use: "tourist", dam: "basin", min: 3, during: { from: 1, to: 4 }, probability: 0.9 }],
  };
  const alone = { dams: [dam("basin", 1)], inflows: { values: { basin: [2, 2, -3, 2] } } };

  test.each([
    [{ solver: { use: "exact" } }],
    [{ solver: { use: "dadp" } }],
    [{ ...alone, decide: "before-inflow" }],
    [{ ...alone, solver: { use: "viability", probability: 0.9 } }],
  ])("names its dam and its first instant: %j", async (changes) => {
    const error = await refusal(() => solve(basin, changes));
    expect(error.code).toBe("infeasible");
    expect(error.message).toMatch(/"tourist" at the dam "basin", by instant 3 \(2027-08-01\)/);
    expect(error.message).not.toMatch(/too coarse/);
  });

  test.each([["exact"], ["dadp"]])(
    "is blamed on the grid by %s where a finer one holds it, and that grid works",
    async (solver) => {
      const set = [
        `solver.use=${solver}`,
        "constraints=[{use: tourist, min: 50.5, at: [6], probability: 0.6}, {use: maintenance, max: 51.5, at: [6], probability: 0.6}]",
      ];
      const { code, message } = await refusal(() => solveStudy(example("tourist", ...set)));
      expect(code).toBe("infeasible");
      const [, grid] = /grid of 2 hm3 is too coarse.*`grid: ([\d.]+)`/.exec(message);
      const { summary } = await solveStudy(example("tourist", ...set, `grid=${grid}`));
      for (const { probability } of summary.constraints) expect(probability).toBeGreaterThan(0.59);
    },
  );
});
