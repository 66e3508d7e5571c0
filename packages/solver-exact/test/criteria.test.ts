import { createEngine } from "@headrace/core";
import { simulate } from "@headrace/simulator";
import { bruteForce, countedGain, smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  anyConstraint,
  criterionOf,
  expectHonest,
  holdsFor,
  refusal,
  solveExample,
  solveIfFeasible,
  studyOf,
  trueFigures,
  weighted,
} from "../../../test/support";

const studies = smallStudies({ constraint: anyConstraint(), constraints: 3 });
const total = (gains) => gains.reduce((sum, gain) => sum + gain, 0);

/** The definitions, written without the plugins' shares. */
const payoffs = {
  "compliant-gain": (_, { gains, held }) => (held.every(Boolean) ? total(gains) : 0),
  "staged-gain": ({ constraints, steps }, { gains, held }) =>
    total(
      gains.filter(
        (_, step) =>
          step === steps || constraints.every(({ instants }, index) => held[index] || instants.at(-1) <= step),
      ),
    ),
  forfeit: countedGain,
};

test.each(Object.keys(payoffs))("%s: a sweep is a bound on any gain grid, and nearly exact on a fine one", (use) =>
  holdsFor(
    40,
    fc.tuple(studies, fc.array(fc.integer({ min: 0, max: 60 }), { minLength: 3, maxLength: 3 })),
    async ([definition, drawn]) => {
      const { problem } = studyOf(definition, { criterion: criterionOf(use) });
      const multipliers = drawn.slice(0, problem.constraints.length);
      const optimum = bruteForce(problem, (year) => payoffs[use](problem, year) + weighted(multipliers, year.held));
      for (const gainPoints of [8, 3000]) {
        const engine = createEngine(problem, { gainPoints });
        const sweep = await engine.sweep({ gain: 1, multipliers, toll: 0 });
        const truth = trueFigures(engine.policy(engine.tables()));
        expect(sweep.value).toBeGreaterThanOrEqual(optimum - 1e-9);
        expect(sweep.objective).toBeCloseTo(
          truth.mean((year) => payoffs[use](problem, year)),
          8,
        );
        expect(sweep.expectedGain).toBeCloseTo(truth.expectedGain, 8);
        if (gainPoints > 8)
          expect(sweep.value - sweep.objective - weighted(multipliers, truth.probabilities)).toBeLessThan(0.2);
      }
    },
  ),
);

test("with gains at stake, the SIMD and plain kernels agree bit for bit", () =>
  holdsFor(30, studies, async (definition) => {
    const { problem } = studyOf(definition, { criterion: { use: "staged-gain" } });
    const weights = { gain: 1, multipliers: problem.constraints.map(() => 11), toll: 0 };
    const [simd, plain] = ["simd", "plain"].map((kernel) => createEngine(problem, { kernel, gainPoints: 40 }));
    expect(await simd.sweep(weights)).toEqual(await plain.sweep(weights));
    expect(simd.tables()).toEqual(plain.tables());
  }));

test.each(["compliant-gain", "staged-gain"])("%s: what is reported is true of the policy, on and off the grid", (use) =>
  holdsFor(30, fc.tuple(studies, fc.constantFrom(1, 1, 0.7), fc.boolean()), async ([definition, grid, randomize]) => {
    const solved = await solveIfFeasible(studyOf(definition, { grid, criterion: { use }, solver: { randomize } }));
    if (solved) expectHonest(solved);
  }),
);

test("conditional-gain: brute force finds no feasible policy above the bound, and the policy is close to it", () =>
  holdsFor(30, studies, async (definition) => {
    const constraints = definition.constraints.map((each) => ({
      ...each,
      probability: Math.max(0.7, each.probability),
    }));
    const study = studyOf(definition, {
      constraints,
      criterion: { use: "conditional-gain" },
      solver: { randomize: true, gainPoints: 3000 },
    });
    const solved = await solveIfFeasible(study);
    if (!solved) return;
    expectHonest(solved);
    const { bound, objective } = solved.summary;
    expect(bound - objective).toBeLessThan(1);
    if (constraints.length > 1) return;
    // No policy beats the bound if, for some multiplier, none makes this positive. It is convex, so thirds find it.
    const excess = (multiplier) =>
      bruteForce(study.problem, ({ gains, held: [held] }) => (held ? total(gains) - bound + multiplier : 0)) -
      multiplier * constraints[0].probability;
    let [low, high] = [0, 2000];
    while (high - low > 1e-3) {
      const third = (high - low) / 3;
      if (excess(low + third) <= excess(high - third)) high -= third;
      else low += third;
    }
    expect(excess(low)).toBeLessThan(1e-3);
  }));

test.each([
  ["compliant-gain", 0.9, 236_351.65],
  ["compliant-gain", 0.99, 236_123.83],
  ["staged-gain", 0.99, 236_694.12],
  ["conditional-gain", 0.9, 253_601.28],
])("%s at %f brackets the tourist lake's optimum", async (use, probability, optimum) => {
  const { summary } = await solveExample("tourist", `criterion.use=${use}`, `constraints.0.probability=${probability}`);
  expect(summary.bound).toBeGreaterThanOrEqual(optimum - 0.01);
  expect(summary.objective).toBeLessThanOrEqual(optimum + 0.01);
  expect(summary.gap).toBeLessThan(1e-3);
});

test("a conditional mean that could give up every year is refused", async () => {
  const error = await refusal(() =>
    solveExample("tourist", "criterion.use=conditional-gain", "constraints.0.probability=0"),
  );
  expect(error.message).toMatch(/luckiest years/);
});

test("once the level is missed, `expected` drains the lake and the other criteria refill it", async () => {
  async function lostYears(use) {
    const { policy } = await solveExample("tourist", `criterion.use=${use}`);
    let released = 0;
    const onYear = ({ steps }) => {
      const { before, storage, release } = steps[6].dams[0];
      if (before < 50 && storage < 50) released += release;
    };
    const { constraints } = await simulate(policy, { scenarios: 20_000, onYear });
    return { released, misses: constraints[0].misses };
  }
  const expected = await lostYears("expected");
  expect(expected.released).toBeGreaterThan(0);
  for (const use of ["compliant-gain", "staged-gain", "conditional-gain"]) {
    const { released, misses } = await lostYears(use);
    expect(released).toBe(0);
    expect(misses.years).toBeGreaterThan(50);
    expect(misses.depth.mean).toBeLessThan(0.75 * expected.misses.depth.mean);
  }
});

test("three levels have the recomputed optimum, and a single policy near it", async () => {
  const { summary } = await solveExample("three-levels");
  expect(summary.bound).toBeCloseTo(178_535.24, 1);
  expect(summary.gap).toBeLessThan(0.005);
  expect(summary.lottery).toBeUndefined();
});

test("a conflict names the constraints in it, and no other", async () => {
  const works = "constraints.2={use: maintenance, name: works, max: 8, at: [8], probability: 0.85}";
  const { code, message } = await refusal(() => solveExample("three-levels", works));
  expect([code, message]).toEqual(["infeasible", expect.stringMatching(/"tourist" and "works" cannot hold together/)]);
  expect(message).not.toMatch(/ecological/);
});
