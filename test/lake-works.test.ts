// One lake with gates, price blocks and targets, against brute force on the test kit's own model.
import { createRiver, solve } from "@headrace/core";
import { measure } from "@headrace/simulator";
import { solveStudy } from "@headrace/study";
import { bruteForce, countedGain, everyYear, smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  anyConstraint,
  criterionOf,
  expectHonest,
  holdsFor,
  refusal,
  solveIfFeasible,
  studyOf,
  trueFigures,
  weighted,
} from "./support";

const total = ({ gains }) => gains.reduce((a, b) => a + b);

const PEAK = [
  { share: 0.25, factor: 1.6 },
  { share: 0.75, factor: 0.8 },
];

/** Like blocks cut from a record: they are in no proportion to the price, and some are negative when it is not. */
const spread = (_, price) => [
  { share: 0.25, price: price + 9 },
  { share: 0.5, price: price - 5 },
  { share: 0.25, price: price + 1 },
];

const isCurve = ({ production }) => production.use === "curve";

/** Each study has some of the three, and any of what a real river has. */
const studies = (constraint, steps = 2) =>
  fc
    .record({
      study: smallStudies({ steps, constraint, constraints: 1, real: true }),
      gates: fc.constantFrom(0, 1, 2, [0, 3, 1].slice(0, steps)),
      blocks: fc.constantFrom(undefined, "peak", "spread"),
      target: fc.boolean(),
      evaporation: fc.constantFrom(0, 0, 0, 1),
      dry: fc.constantFrom(false, false, false, false, true),
      told: fc.boolean(),
    })
    .map(({ study, gates, blocks, target, evaporation, dry, told }) => {
      const [dam] = study.dams;
      const changed = {
        ...dam,
        gates,
        ...(blocks && isCurve(dam) && { production: 2 }),
        ...(dry && { storage: { min: 2, max: 2, initial: 2 } }),
        ...(evaporation && dam.production.use !== "head" && { evaporation }),
      };
      const prices = { ...study.prices, blocks: blocks && PEAK, paired: study.prices.paired && !target };
      return {
        definition: { ...study, dams: [changed], prices, decide: target ? "target" : study.decide },
        blocks,
        told,
      };
    });

/** With `told`, a regime shows only in the inflow, as it does with `inflows.memory`. */
async function solved({ definition, blocks, told }, changes) {
  const { problem: built, solver } = studyOf(definition, changes);
  const problem = {
    ...built,
    ...(blocks === "spread" && { blocks: spread }),
    ...(told && built.regimes && { regimes: { ...built.regimes, limits: built.outcomes.map(() => [2]) } }),
  };
  return solve(problem, solver).then(
    ({ summary, policy }) => ({ summary, policy, problem }),
    (error) => {
      if (error.code !== "infeasible") throw error;
    },
  );
}

test("exact finds the optimum, and the river plays its policy as the test kit does", () =>
  holdsFor(40, studies(anyConstraint(2)), async (drawn) => {
    const solution = await solved(drawn, { solver: { use: "exact", randomize: true } });
    if (!solution) return;
    const { summary, problem, policy } = solution;
    const [{ multiplier, required }] = summary.constraints;
    const optimum = bruteForce(problem, (year) => total(year) + multiplier * (Number(year.held[0]) - required));
    expect(summary.bound).toBeCloseTo(optimum, 4);
    if (!summary.interpolated) expect(summary.objective).toBeCloseTo(optimum, 3);
    expectHonest(solution);
    const simulated = await measure(policy);
    expect(simulated.expectedGain).toBeCloseTo(summary.expectedGain, 6);
    expect(simulated.constraints[0].probability).toBeCloseTo(summary.constraints[0].probability, 9);
  }));

test("exact is honest, and bounds the optimum closely, with gains at stake", () =>
  holdsFor(
    15,
    fc.tuple(studies(anyConstraint(2)), fc.constantFrom("compliant-gain", "staged-gain", "forfeit")),
    async ([drawn, use]) => {
      const solution = await solved(drawn, { criterion: criterionOf(use), solver: { use: "exact", randomize: true } });
      if (!solution) return;
      const { summary, problem } = solution;
      const multipliers = summary.constraints.map(({ multiplier }) => multiplier);
      const owed = multipliers[0] * summary.constraints[0].required;
      const optimum =
        bruteForce(problem, (year) => countedGain(problem, year) + weighted(multipliers, year.held)) - owed;
      expect(summary.bound).toBeGreaterThan(optimum - 1e-5);
      expect(summary.bound).toBeLessThan(optimum + 0.5);
      expectHonest(solution);
    },
  ));

test("viability brackets the best chance", () =>
  holdsFor(15, fc.tuple(studies(anyConstraint(2)), fc.integer({ min: -10, max: 60 })), async ([drawn, whole]) => {
    const gain = whole + 0.137;
    const { summary, problem, policy } = await solved(drawn, { solver: { use: "viability", gain, gainStep: 0.07 } });
    const reaching = (least) => (year) => Number(total(year) >= least && year.held[0]);
    const score = reaching(gain);
    const [best, truth] = [bruteForce(problem, score), trueFigures(policy)];
    expect(summary.bound).toBeGreaterThan(best - 1e-6);
    // Each half of each step may round a gain down.
    expect(truth.mean(score)).toBeGreaterThan(bruteForce(problem, reaching(gain + 0.3)) - 1e-6);
    if (summary.interpolated) return;
    expect(summary.objective).toBeLessThan(truth.mean(score) + 1e-6);
    expect(summary.expectedGain).toBeCloseTo(truth.expectedGain, 6);
    expect(summary.constraints[0].probability).toBeCloseTo(truth.probabilities[0], 9);
  }));

test("milestones with no level finds the optimum", () =>
  holdsFor(
    10,
    studies().filter(({ definition }) => definition.decide !== "target"),
    async (drawn) => {
      const { summary, problem } = await solved(drawn, { solver: { use: "milestones" } });
      expect(summary.objective).toBeCloseTo(bruteForce(problem, total), 6);
    },
  ));

test("off the grid a policy's orders are possible, its figures are true, and it loses little to a finer grid", () =>
  holdsFor(10, studies(), async (drawn) => {
    const fine = await solved(drawn, { solver: { use: "exact" } });
    const coarse = await solved(drawn, { grid: 0.13, solver: { use: "exact" } });
    expectHonest(coarse);
    expect(coarse.summary.objective).toBeGreaterThan(
      fine.summary.objective - 4 - 0.03 * Math.abs(fine.summary.objective),
    );
  }));

const lake = (dam, changes) =>
  studyOf({
    version: 2,
    steps: 1,
    dams: [{ name: "lake", storage: { max: 10, initial: 10 }, release: { max: 2 }, production: 1, ...dam }],
    inflows: { values: { lake: 0 } },
    prices: { values: 1 },
    ...changes,
  });
const objective = async (...given) => (await solveStudy(lake(...given))).summary.objective;

describe("gates", () => {
  const works = { steps: 2, constraints: [{ use: "maintenance", max: 4, at: [2], probability: 1 }] };

  test.each(["exact", "milestones"])("let %s draw a lake down, and open no more than that takes", async (use) => {
    const solution = await solveIfFeasible(lake({ gates: 10 }, { ...works, solver: { use } }));
    const [{ steps }] = everyYear(solution.policy);
    expect(solution.summary.objective).toBeCloseTo(4, 9);
    expect(solution.summary.constraints[0].probability).toBe(1);
    expect(steps.map(({ dams }) => dams[0].spill)).toEqual([0, 2]);
  });

  test("pass a minimum flow by the turbines at a negative price", async () => {
    expect(await objective({ gates: 10, release: { min: 2, max: 5 } }, { prices: { values: -10 } })).toBeCloseTo(0, 9);
    const offGrid = { grid: 0.7, prices: { values: -10 } };
    expect(await objective({ gates: 1.5, release: { min: 2, max: 5 } }, offGrid)).toBeCloseTo(-5, 9);
  });

  test("serve a price that the study never had", async () => {
    const { policy } = await solveStudy(lake({ gates: 10, release: { min: 2, max: 5 } }));
    const orders = policy.decide(policy.start(0, 0), { step: 0, storage: [10], inflow: [0], price: -3 });
    expect([orders[0], orders.gates[0]]).toEqual([0, 2]);
  });

  test("count in the default grid", async () => {
    const { summary } = await solveStudy(lake({ gates: 0.125 }));
    expect(summary.interpolated).toBe(false);
    expect((await solveStudy(lake({ gates: 0.125 }, { grid: 1 }))).summary.interpolated).toBe(true);
  });
});

describe("blocks", () => {
  const halves = {
    values: 50,
    blocks: [
      { share: 0.5, factor: 1.5 },
      { share: 0.5, factor: 0.5 },
    ],
  };

  test("a plant with no lake cannot wait for the dear block, and one with a lake can", async () => {
    const changes = { inflows: { values: { lake: 3 } }, prices: halves };
    expect(await objective({ storage: { max: 0, initial: 0 }, release: { max: 10 } }, changes)).toBeCloseTo(150, 9);
    expect(await objective({ storage: { max: 1, initial: 0 }, release: { max: 10 } }, changes)).toBeCloseTo(225, 9);
  });

  test("a concave curve is run in both blocks before it is pushed in the dear one", async () => {
    const production = {
      use: "curve",
      points: [
        [2, 8],
        [4, 10],
      ],
    };
    const dam = { storage: { max: 2, initial: 2 }, release: { max: 4 }, production };
    expect(await objective(dam, { prices: halves })).toBeCloseTo(4 * 75 + 4 * 25, 9);
  });
});

describe("a target", () => {
  const small = { storage: { max: 1, initial: 0 }, release: { max: 10 } };
  const flashy = { inflows: { values: { lake: [[2, 14]] } }, prices: { values: 50 } };

  test("draws on the step's inflow, and does not depend on it", async () => {
    const { summary, policy } = await solveStudy(lake(small, { ...flashy, decide: "target" }));
    expect(summary.objective).toBeCloseTo((50 * (2 + 10)) / 2, 9);
    const situation = { step: 0, storage: [0.37], price: 41 };
    const orders = policy.decide(policy.start(0, 0), { ...situation, inflow: [Number.NaN] });
    expect(createRiver(policy.problem).advance({ ...situation, inflow: [14] }, orders).dams[0].release).toBe(10);
  });

  test("is named where a release before the inflow loses much of the water", () => {
    const warningsOf = (dam) => lake(dam, { ...flashy, decide: "before-inflow" }).warnings.join();
    expect(warningsOf(small)).toMatch(/stores only 1 hm3.*`decide: target`/);
    expect(warningsOf({ ...small, storage: { max: 12, initial: 0 } })).toBe("");
  });

  test("is refused by milestones", async () => {
    const study = () => solveStudy(lake(small, { ...flashy, decide: "target", solver: { use: "milestones" } }));
    expect((await refusal(study)).message).toMatch(/"milestones".*`decide: target`.*"exact"/);
  });
});
