import { createRegistry, defineInformation } from "@headrace/core";
import { measure, simulate } from "@headrace/simulator";
import { createStudy, decodePolicy, encodePolicy, solveStudy } from "@headrace/study";
import { bruteForce, countedGain, everyYear, smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  anyConstraint,
  example,
  expectHonest,
  holdsFor,
  refusal,
  registry,
  solveExample,
  solveIfFeasible,
  studyOf,
} from "../../../test/support";
import { lbfgs } from "../src/minimise";

const THREE_DAMS = 1_422_625.42;
const settings = fc.record({
  use: fc.constant("dadp"),
  window: fc.constantFrom(1, 2, 3),
  information: fc.constantFrom("constant", "inflow", "storage"),
});
const trees = (constraint) => fc.oneof(...[2, 3, 4, 5].map((dams) => smallStudies({ dams, steps: 3, constraint })));
const optimumOf = async (definition) =>
  (await solveIfFeasible(studyOf(definition, { solver: { use: "exact", randomize: true } })))?.summary.objective;

test("on random trees: the policy <= the optimum <= the bound, and water balances in every step", () =>
  holdsFor(30, fc.tuple(trees(), settings), async ([definition, solver]) => {
    const solved = await solveStudy(studyOf(definition, { solver }));
    const optimum = await optimumOf(definition);
    expectHonest(solved);
    expect(solved.summary.objective).toBeLessThanOrEqual(optimum + 1e-7);
    expect(solved.summary.bound).toBeGreaterThanOrEqual(optimum - 1e-7);
    const { dams } = solved.policy.problem;
    const onYear = ({ steps }) => {
      for (const { dams: records } of steps) {
        for (const [index, { before, inflow, arrivals, release, spill, storage }] of records.entries()) {
          expect(before + inflow + arrivals - release - spill).toBeCloseTo(storage, 9);
          expect(
            records.reduce(
              (sum, other, at) => sum + (dams[at].downstream === index ? other.release + other.spill : 0),
              0,
            ),
          ).toBeCloseTo(arrivals, 9);
        }
      }
    };
    await simulate(solved.policy, { scenarios: 5, onYear });
  }));

test("with constraints, on and off the grid, a policy that is returned meets them on the real valley", () =>
  holdsFor(
    30,
    fc.tuple(trees(anyConstraint()), settings, fc.constantFrom(1, 1, 0.7)),
    async ([definition, solver, grid]) => {
      const solved = await solveIfFeasible(studyOf(definition, { solver, grid }));
      if (!solved) return;
      expectHonest(solved);
      if (grid === 1) expect(solved.summary.bound).toBeGreaterThanOrEqual((await optimumOf(definition)) - 1e-6);
    },
  ));

test("a window that holds both dams loses nothing against brute force", () =>
  holdsFor(30, smallStudies({ dams: 2 }), async (definition) => {
    const { policy } = await solveStudy(studyOf(definition, { solver: { use: "dadp" } }));
    const value = everyYear(policy).reduce((sum, year) => sum + year.weight * countedGain(policy.problem, year), 0);
    expect(value).toBeCloseTo(
      bruteForce(policy.problem, (year) => countedGain(policy.problem, year)),
      7,
    );
  }));

test.each([
  ["constant", 1, 0.021, 0.024],
  ["inflow", 1, 0.027, 0.031],
  ["storage", 1, 0.01, 0.018],
  ["constant", 2, 0.002, 0.004],
])("three dams with %s and window %i lose from %f to %f", async (information, window, least, most) => {
  const { summary } = await solveExample(
    "three-dams",
    `solver={use: dadp, information: ${information}, window: ${window}, scenarios: 2000}`,
  );
  expect(1 - summary.objective / THREE_DAMS).toBeGreaterThan(least);
  expect(1 - summary.objective / THREE_DAMS).toBeLessThan(most);
  expect(summary.bound).toBeGreaterThan(THREE_DAMS);
  expect(summary.history.at(-1).residual).toBeLessThan(summary.history[0].residual / 10);
});

const quick = (options = "") => `solver={use: dadp, scenarios: 80, ${options}}`;

test("the gradient step nears the same bound, and a warm start begins at it", async () => {
  const first = await solveExample("three-dams", quick());
  const { summary } = await solveExample("three-dams", quick("method: gradient, iterations: 300"));
  expect(summary.bound / first.summary.bound).toBeCloseTo(1, 2);
  const start = decodePolicy(encodePolicy(first), { registry });
  const warm = await solveStudy(example("three-dams", quick("information: inflow")), { start });
  expect(warm.summary.history[0].bound).toBeCloseTo(first.summary.bound, 3);
  expect((await refusal(() => solveStudy(example("three-dams"), { start }))).message).toMatch(
    /cannot start from an earlier policy/,
  );
});

test("a level on a lower dam is met on the real valley, without much to spare", async () => {
  const level = "constraints=[{use: tourist, dam: dam3, min: 60, at: [6, 7], probability: 0.9}]";
  const { summary, policy } = await solveExample("three-dams", level, "solver={use: dadp, scenarios: 3000}");
  const [{ probability, standardError }] = (await simulate(policy, { scenarios: 4000 })).constraints;
  expect(summary.constraints[0].standardError).toBeGreaterThan(0);
  expect(probability).toBeGreaterThan(0.9 - 3 * standardError);
  expect(probability).toBeLessThan(0.96);
});

test("a level that no purchase can reach is refused as infeasible", async () => {
  const error = await refusal(() => solveExample("confluence", "solver.use=dadp", "constraints.0.min=5"));
  expect([error.code, error.message]).toEqual(["infeasible", expect.stringMatching(/"tourist"/)]);
});

test("the control variate leaves the estimate unbiased, with an honest error", async () => {
  const { policy } = await solveExample("three-dams");
  const estimates = [];
  for (let seed = 1; seed <= 10; seed++) estimates.push(await measure(policy, { budget: 0, scenarios: 400, seed }));
  const scores = estimates.map(({ objective, standardError }) => (objective - THREE_DAMS) / standardError);
  expect(Math.abs(scores.reduce((a, b) => a + b)) / Math.sqrt(10)).toBeLessThan(3.5);
  expect(Math.max(...scores.map(Math.abs))).toBeLessThan(4);
  expect(estimates[0].standardError).toBeLessThan((await simulate(policy, { scenarios: 400 })).gain.standardError / 5);
});

test("a third party's information is used, and named when it misbehaves", async () => {
  const solveWith = (signal) => {
    const wet = defineInformation({
      name: "wet",
      description: "Whether the head lake's inflow is large.",
      create: () => ({ signal }),
    });
    const definition = {
      ...example("confluence").definition,
      constraints: [],
      solver: { use: "dadp", information: "wet" },
    };
    return solveStudy(createStudy(definition, { registry: createRegistry([...registry.plugins, wet]) }));
  };
  const blind = await solveWith(() => 0);
  expect((await solveWith((_step, _state, [inflow]) => Number(inflow > 1))).summary.bound).toBeLessThan(
    blind.summary.bound - 0.1,
  );
  expect((await refusal(() => solveWith(() => 0.5))).message).toMatch(/information plugin "wet" gave 0.5/);
  expect(() => example("confluence", "solver.information=storrage")).toThrow(/Did you mean "storage"/);
});

test("a study that names no solver gets exact where it fits, sddp beyond, and dadp by its own options", () => {
  const chosen = (...args) => example(...args).solver.name;
  expect([chosen("tourist"), chosen("four-dams"), chosen("chain-30"), chosen("three-dams", "solver.window=1")]).toEqual(
    ["exact", "exact", "sddp", "dadp"],
  );
});

test("a warm start from its policy keeps a study on it that would go to sddp", async () => {
  const start = await solveExample("three-dams", "grid=8", quick());
  expect(example("three-dams", "grid=8").solver.name).toBe("sddp");
  expect((await solveStudy(example("three-dams", "grid=8"), { start, draft: true })).summary.solver).toBe("dadp");
});

test("L-BFGS finds the minimum of a function with kinks", async () => {
  let [best, calls] = [Infinity, 0];
  const oracle = async (at) => {
    const value = at.reduce((sum, x, index) => sum + (index + 1) * Math.abs(x - index) + (x - index) ** 2, 1);
    best = Math.min(best, value);
    return calls++ < 2000
      ? { at, value, gradient: at.map((x, index) => (index + 1) * Math.sign(x - index) + 2 * (x - index)) }
      : undefined;
  };
  await lbfgs(oracle, await oracle(new Float64Array(8).fill(20)), 1, 1e-9);
  expect(best).toBeCloseTo(1, 3);
});
