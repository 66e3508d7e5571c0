import { createEngine } from "@headrace/core";
import { simulate } from "@headrace/simulator";
import { bruteForce, countedGain, smallStudies } from "@headrace/testkit";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  anyConstraint,
  example,
  expectHonest,
  holdsFor,
  refusal,
  solveExample,
  solveIfFeasible,
  studyOf,
  trueFigures,
  weighted,
} from "../../../test/support";

const valleys = fc.oneof(
  smallStudies({ dams: 2, steps: 3, constraint: anyConstraint(3) }),
  smallStudies({ dams: 3, steps: 2, constraint: anyConstraint(2) }),
  smallStudies({ dams: 4, steps: 2, constraint: anyConstraint(2) }),
  smallStudies({ dams: 3, steps: 2 }).map(({ dams, ...rest }) => ({
    ...rest,
    dams: dams.with(1, { ...dams[1], downstream: undefined }),
  })),
);
const cases = fc.tuple(
  valleys,
  fc.array(fc.integer({ min: 0, max: 90 }), { minLength: 2, maxLength: 2 }),
  fc.constantFrom(1, 1, 0),
);

test("on random trees a sweep equals brute force, and evaluates its own policy exactly", () =>
  holdsFor(40, cases, async ([definition, drawn, gain]) => {
    const { problem } = studyOf(definition);
    const multipliers = drawn.slice(0, problem.constraints.length);
    const weights = { gain: multipliers.length > 0 ? gain : 1, multipliers, toll: 0 };
    const [engine, plain] = [createEngine(problem), createEngine(problem, { kernel: "plain" })];
    const sweep = await engine.sweep(weights);
    expect(await plain.sweep(weights)).toEqual(sweep);
    expect(plain.tables()).toEqual(engine.tables());
    expect(sweep.value).toBeCloseTo(
      bruteForce(problem, (year) => weights.gain * countedGain(problem, year) + weighted(multipliers, year.held)),
      8,
    );
    const truth = trueFigures(engine.policy(engine.tables()));
    expect(sweep.expectedGain).toBeCloseTo(truth.expectedGain, 8);
    for (const [index, probability] of truth.probabilities.entries())
      expect(sweep.probabilities[index]).toBeCloseTo(probability, 10);
  }));

test("off the grid, a valley's releases are possible and its figures are those of true volumes", () =>
  holdsFor(30, fc.tuple(valleys, fc.constantFrom(0.7, 1.5)), async ([definition, grid]) => {
    const solved = await solveIfFeasible(studyOf(definition, { grid, solver: { use: "exact" } }));
    if (solved) expectHonest(solved);
  }));

test.each([
  ["three-dams", 1_422_625.42],
  ["hydro-valley", 838.33],
  ["confluence", 306.97],
])("%s has its known optimum, which simulation confirms", async (name, optimum) => {
  const { summary, policy } = await solveExample(name, "solver.randomize=true");
  expect(summary.objective).toBeCloseTo(optimum, 2);
  const { gain } = await simulate(policy, { scenarios: 3000 });
  expect(Math.abs(gain.mean - optimum)).toBeLessThan(4 * gain.standardError);
});

test("the order of the dams in the study does not matter", async () => {
  const { definition } = example("confluence");
  const [given, reversed] = await Promise.all(
    [definition.dams, definition.dams.toReversed()].map((dams) => solveIfFeasible(studyOf(definition, { dams }))),
  );
  expect(reversed.summary.bound).toBeCloseTo(given.summary.bound, 8);
});

test.each([
  ["chain-30", "solver.use=exact", /too large.*dadp/],
  ["three-dams", "dams.2.downstream=dam1", /loop: dam1 -> dam2 -> dam3 -> dam1/],
  ["three-dams", "dams.0.downstream=dam22", /Did you mean "dam2"/],
  ["confluence", "criterion.use=compliant-gain", /valley cannot be solved under the "compliant-gain" criterion/],
  ["confluence", "solver={use: viability, gain: 1}", /cannot handle a valley of 3 dams/],
])("%s with %s is refused", async (name, setting, message) => {
  expect((await refusal(() => solveExample(name, setting))).message).toMatch(message);
});
