import { simulate } from "@headrace/simulator";
import { solveStudy } from "@headrace/study";
import { bruteForce, smallStudies } from "@headrace/testkit";
import { viabilityKernel, viabilityMap } from "@headrace/viability";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  anyConstraint,
  example,
  holdsFor,
  refusal,
  solveExample,
  solveIfFeasible,
  studyOf,
  trueFigures,
} from "../../../test/support";

const viable = (gain) => (year) =>
  Number(year.held.every(Boolean) && year.gains.reduce((a, b) => a + b) >= gain - 1e-9);
const cases = fc.tuple(smallStudies({ constraint: anyConstraint() }), fc.integer({ min: -30, max: 120 }));
const solveWith = (definition, options) =>
  solveStudy(studyOf(definition, { solver: { use: "viability", ...options } }));

test("on any gain grid: reported <= the policy's true chance <= brute force <= bound", () =>
  holdsFor(75, fc.tuple(cases, fc.constantFrom(undefined, 0.37, 9)), async ([[definition, gain], gainStep]) => {
    const { summary, policy } = await solveWith(definition, { gain, gainStep });
    const truth = trueFigures(policy);
    const optimum = bruteForce(policy.problem, viable(gain));
    expect(summary.objective).toBeLessThanOrEqual(truth.mean(viable(gain)) + 1e-9);
    expect(summary.bound).toBeGreaterThanOrEqual(optimum - 1e-12);
    if (!gainStep) expect(summary.objective).toBeCloseTo(optimum, 6);
    expect(summary.expectedGain).toBeCloseTo(truth.expectedGain, 7);
    for (const [index, { probability }] of summary.constraints.entries())
      expect(probability).toBeCloseTo(truth.probabilities[index], 9);
  }));

test("the SIMD and plain kernels agree bit for bit", () =>
  holdsFor(30, cases, async ([definition, gain]) => {
    const [simd, plain] = await Promise.all(["simd", "plain"].map((kernel) => solveWith(definition, { gain, kernel })));
    expect(plain.data).toEqual(simd.data);
    expect(plain.summary).toEqual({ ...simd.summary, kernel: "plain", seconds: plain.summary.seconds });
  }));

test("the largest viable gain is viable, and nothing above its bound is", () =>
  holdsFor(40, fc.tuple(cases, fc.constantFrom(0.3, 0.5, 1)), async ([[definition], probability]) => {
    const study = studyOf(definition, { solver: { use: "viability", probability } });
    const solved = await solveIfFeasible(study);
    expect(solved !== undefined).toBe(bruteForce(study.problem, viable(-Infinity)) >= probability - 1e-9);
    if (!solved) return;
    expect(trueFigures(solved.policy).mean(viable(solved.summary.objective))).toBeGreaterThanOrEqual(
      probability - 1e-6,
    );
    expect(bruteForce(study.problem, viable(solved.summary.bound + 1e-6))).toBeLessThan(probability);
  }));

test("the map brackets brute force at every gain and level", () =>
  holdsFor(30, fc.tuple(smallStudies(), fc.constantFrom(undefined, 0.37)), async ([definition, gainStep]) => {
    const problemAt = (min) =>
      studyOf(definition, { constraints: [{ use: "tourist", min, at: [2], probability: 0 }] }).problem;
    for (const { level, gain, probability, bound } of await viabilityMap(problemAt, {
      levels: [1, 3],
      gains: [-20, 15.2, 60],
      gainStep,
    })) {
      const optimum = bruteForce(problemAt(level), viable(gain));
      expect([probability <= optimum + 1e-6, bound >= optimum - 1e-12]).toEqual([true, true]);
    }
  }));

test("the kernel at the first step holds exactly the starts from which brute force succeeds", () =>
  holdsFor(30, smallStudies(), async (definition) => {
    const from = (initial) =>
      studyOf(definition, {
        dams: [{ ...definition.dams[0], storage: { min: 0, max: 4, initial } }],
        constraints: [{ use: "tourist", min: 3, at: [2], probability: 0 }],
      }).problem;
    const kernel = await viabilityKernel(from(2), { gain: 50, probability: 0.6 });
    expect(kernel.filter(({ step, storage }) => step === 2 && storage < 3)).toEqual([]);
    for (const storage of [0, 1, 2, 3, 4]) {
      const point = kernel.find((each) => each.step === 0 && each.storage === storage);
      const succeeds = (gainSoFar) => bruteForce(from(storage), viable(50 - gainSoFar)) >= 0.6 - 1e-9;
      expect(point ? [succeeds(point.gainSoFar), succeeds(point.gainSoFar - 1.01)] : [true, succeeds(1e9)]).toEqual([
        true,
        false,
      ]);
    }
  }));

test("the tourist lake is bracketed within 0.003, and simulation agrees", async () => {
  const { summary, policy } = await solveExample("tourist", "solver={use: viability, gain: 250136}");
  expect([
    summary.objective <= 0.454795,
    summary.bound >= 0.454795,
    summary.bound - summary.objective <= 0.003,
  ]).toEqual([true, true, true]);
  let drained = 0;
  const onYear = ({ steps }) => {
    const { before, storage, release } = steps[6].dams[0];
    if (before < 50 && storage < 50) drained += release;
  };
  const { objective, gain } = await simulate(policy, { scenarios: 20_000, onYear });
  expect(Math.abs(objective.mean - 0.4545)).toBeLessThan(4 * objective.standardError);
  expect(Math.abs(gain.mean - summary.expectedGain)).toBeLessThan(4 * gain.standardError);
  expect(drained).toBe(0);
});

test("the gain viable at 0.9 on the tourist lake is about 144,484", async () => {
  const { objective, bound } = (await solveExample("tourist", "solver={use: viability, probability: 0.9}")).summary;
  expect([objective <= 144_484, bound >= 144_484, bound - objective < 450]).toEqual([true, true, true]);
});

test("off the grid the chance is measured on true volumes", async () => {
  const { summary, policy } = await solveExample("tourist", "grid=2.5", "solver={use: viability, gain: 250136}");
  expect(summary.standardError).toBeGreaterThan(0);
  const { objective } = await simulate(policy, { scenarios: 20_000 });
  expect(Math.abs(objective.mean - summary.objective)).toBeLessThan(
    4 * Math.hypot(objective.standardError, summary.standardError),
  );
  expect(summary.gap).toBeLessThan(0.05);
});

test("it needs a gain or a probability, and not both", async () => {
  expect((await refusal(() => example("tourist", "solver.use=viability"))).message).toMatch(/solver.gain is missing/);
  expect(
    (await refusal(() => example("tourist", "solver={use: viability, gain: 1, probability: 0.5}"))).message,
  ).toMatch(/Keep one/);
});
